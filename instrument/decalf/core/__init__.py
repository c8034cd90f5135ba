"""The call-by-push-value core that every later stage reads."""
