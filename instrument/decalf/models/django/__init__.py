"""Django's ORM, 4.2 to 5.2, and the few helpers round it that make queries.

`decalf.plugins.django` stands in for the metaclass. It gives each model class of the project a
subclass of `columns.Column` or of `relations.Relation` for each field, and the class attributes
that `rows.Model` lists. Where versions or databases differ, a proof takes the dearer case and a run
the cheaper.
"""
