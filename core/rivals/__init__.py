"""The methods that the paper compares itself with."""

from .curve import RIVALS, Rival, RivalCurve, rival_curve

__all__ = ["RIVALS", "Rival", "RivalCurve", "rival_curve"]
