"""The exact optimum, with its schedule."""

from wkserver.optimum.routes import Optimum, Route, optimum

__all__ = ["Optimum", "Route", "optimum"]
