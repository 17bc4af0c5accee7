"""The Django project: pages, API, commands and jobs over the zonation engine."""

from importlib.metadata import version

VERSION = version("mesozone")
