"""`bayes` for the modules that a metric needs too. It is imported only when it is first used."""

from typing import TYPE_CHECKING

from lagnet.support.deferred import Deferred

__all__ = ["Hints", "Knowledge", "arc_keys", "bayes", "places_of_keys"]

if TYPE_CHECKING:
    from lagnet import bayes
    from lagnet.bayes.data.arcs import arc_keys, places_of_keys
    from lagnet.bayes.data.knowledge import Hints, Knowledge
else:
    bayes = Deferred("lagnet.bayes")
    arc_keys = Deferred("lagnet.bayes.data.arcs", "arc_keys")
    places_of_keys = Deferred("lagnet.bayes.data.arcs", "places_of_keys")
    Hints = Deferred("lagnet.bayes.data.knowledge", "Hints")
    Knowledge = Deferred("lagnet.bayes.data.knowledge", "Knowledge")
