"""The `wkserver` command."""

from wkserver import moved

moved.install()
