"""The tables of `django.contrib.auth`, declared as a project's are. Permissions are left out."""

from typing import Any

from django.db import models as db

from decalf.decorators import models
from decalf.models.django import plans
from decalf.models.django.managers import Manager
from decalf.models.django.rows import Model
from decalf.primitives import native, services, static

# Marks the plan of a request's user, who may be anonymous.
VISITOR = "+visitor"


@models("django.contrib.auth.models.Group")
class Group(Model):
    name: Any = db.CharField(unique=True)

    class Meta:
        app_label = "auth"

    def __str__(self) -> str:
        return self.name


@models(
    "django.contrib.auth.models.BaseUserManager", "django.contrib.auth.base_user.BaseUserManager"
)
class BaseUserManager(Manager):
    @classmethod
    def normalize_email(cls, email: Any) -> str:
        return static.some_value()


@models("django.contrib.auth.models.UserManager")
class UserManager(BaseUserManager):
    def create_user(
        self: Any, username: Any, email: Any = None, password: Any = None, **others: Any
    ) -> Any:
        user = self.model(username=username, email=email, **others)
        user.save(using="default")
        return user


@models(
    "django.contrib.auth.models.AbstractBaseUser", "django.contrib.auth.base_user.AbstractBaseUser"
)
class AbstractBaseUser(Model):
    password: Any = db.CharField()
    last_login: Any = db.DateTimeField(null=True)

    class Meta:
        abstract = True

    @property
    def is_anonymous(self) -> bool:
        plan = plans.plan_of(self)
        return (static.has(plan, VISITOR) or static.has(plan, plans.ANY)) and native.perhaps()

    @property
    def is_authenticated(self) -> bool:
        return not self.is_anonymous

    def get_username(self: Any) -> Any:
        return getattr(self, self.USERNAME_FIELD)

    def __str__(self) -> str:
        return self.get_username()


@models("django.contrib.auth.models.PermissionsMixin")
class PermissionsMixin(Model):
    is_superuser: Any = db.BooleanField(default=False)
    groups: Any = db.ManyToManyField(Group, related_name="user_set")

    class Meta:
        abstract = True


@models("django.contrib.auth.models.AbstractUser")
class AbstractUser(AbstractBaseUser, PermissionsMixin):
    username: Any = db.CharField(unique=True)
    first_name: Any = db.CharField()
    last_name: Any = db.CharField()
    email: Any = db.EmailField()
    is_staff: Any = db.BooleanField(default=False)
    is_active: Any = db.BooleanField(default=True)
    date_joined: Any = db.DateTimeField(auto_now_add=True)
    objects = UserManager()

    USERNAME_FIELD = "username"

    class Meta:
        abstract = True

    def get_full_name(self) -> str:
        return f"{self.first_name} {self.last_name}".strip()

    def get_short_name(self) -> str:
        return self.first_name


@models("django.contrib.auth.models.User")
class User(AbstractUser):
    class Meta:
        app_label = "auth"


class _Users:
    """The plugin gives it `model`."""

    _plugin = "decalf.plugins.django.users:derive"


@models("django.contrib.auth.get_user_model")
def get_user_model() -> Any:
    users: Any = _Users
    if users.model is None:
        services.not_modelled("an `AUTH_USER_MODEL` that is not plainly one of the project's")
    return users.model
