"""The failures that the plugin expects."""


class Failure(Exception):
    """KiCad or the router could not do what was asked. The text is meant for the user."""
