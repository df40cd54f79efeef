"""The bundles of arrays that rules work on."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ode_reference.events import Cause

MOST_SPECIES = 16
MOST_HERDS = 2 * MOST_SPECIES
MOST_PATCHES = 256
KILL_SITES = 64
BANDS = 64  # of rows, into which a large herd is sorted
BATCH = 32  # kills that are turned into meals together
VAST_FROM = 250_000  # cells
SLACK = 32  # unused places after each herd's room, into which a rule may read ahead
HALVINGS = 8  # `missed_contact` is listed for a tick, half a tick, a quarter and so on

# An animal's fate within a step. Each further captor adds one to CAUGHT.
ALIVE, DEAD, CAUGHT = 0, 1, 2


Attribute = NDArray[Any]  # the types are listed below


class Animals(NamedTuple):
    """One array for each attribute. Every herd has a stretch of its own in all of them."""

    x: Attribute
    y: Attribute
    identity: Attribute
    born: Attribute  # a time, so that growing older is no work
    energy: Attribute
    kills: Attribute
    fate: Attribute
    captor: Attribute  # of a caught animal


ANIMAL_TYPES = ("u2", "u2", "i8", "f4", "f4", "u2", "u1", "i4")

# Scenario keys that reach the rules as they are written.
PLAIN_TRAITS = (
    "birth_rate", "death_rate", "harvest_rate", "maturity_age", "senescence", "energy_use",
    "grass_gain", "breed_chance", "speed", "sight", "emigration", "preference",
)  # fmt: skip

# A herd is the animals of one species, or half of them in a world large enough to share among
# threads. It has its own books and random numbers, so no herd's turn disturbs another's.
Herd = Any
HERD = np.dtype(
    [
        ("row", "i8"),
        ("species", "i8"),
        ("siblings", "i8"),  # the herds of its species, itself among them
        ("start", "i8"),  # its stretch of the arrays
        ("count", "i8"),
        ("room", "i8"),
        ("room_needed", "i8"),
        ("random_state", "u8"),
        ("next_identity", "i8"),
        ("identity_stride", "i8"),
        ("now", "f8"),
        ("births_from", "f8"),  # this and the next give the times of birth in this stage
        ("births_span", "f8"),
        ("unburied", "i8"),
        ("caught", "i8"),
        ("books", "i8", (len(Cause),)),
        ("eaten", "i8", (MOST_SPECIES,)),  # by species of prey
        ("shortfall", "f8", (MOST_SPECIES,)),  # of the last step's kills, by species of predator
        ("newborn", "i8"),  # born in the last step
        ("immature", "i8"),  # of a herd that hunts
        ("kill_sites", "i4", (KILL_SITES,)),  # cells of the latest kills, for the window to mark
        ("batch", "i4", (BATCH,)),  # this and the next two are scratch space
        ("band_vacancy", "i4", (BANDS,)),
        ("band_end", "i4", (BANDS,)),
        *((trait, "f8") for trait in PLAIN_TRAITS),
        ("max_age", "f8"),
        ("immigration", "f8"),  # animals per time unit
        ("harvest_quota", "f8"),  # the same
        ("allee", "f8"),  # animals
        ("mated", "f8"),  # this and the next two hold for one step: the share that finds a mate,
        ("share", "f8"),  # the herd's share of its species,
        ("catastrophe", "f8"),  # and the hazard of any that strike
        ("regrow_time", "f8"),
        ("matrix_mortality", "f8"),
        ("from_border", "?"),
        ("crowded", "?"),
        ("density_matters", "?"),  # its number bears on some rate per head
        ("in_loop", "?"),  # it eats its own kind, or those that eat it, or those that eat them
        ("on_foot", "?"),  # it hunts or is hunted on foot
        ("newborn_energy", "f8"),
        ("most_energy", "f8"),
        ("prey", "i8"),  # one bit for each species
        ("predators", "i8"),
    ],
    align=True,
)


# What one zone of a map is to one species. Density has two effects, each counted over a pool of
# zones: crowding over land of like quality, and satiation over all of a patch. A sparse species'
# pools take in a whole region.
CROWDED, SATED = range(2)
Home = Any
HOME = np.dtype(
    [
        ("pressure", "f8"),  # deaths per head in this step
        ("quality", "f4"),
        ("appeal", "f4"),  # quality ^ preference
        ("census", "i4", (2,)),  # by herd
        ("pool", "i4", (2,)),  # by effect: the first zone of its pool,
        ("pooled", "i4", (2,)),  # which holds the pool's animals here
        ("weight", "f4", (2, 2)),  # by effect and sparseness: the whole map over the pool
        ("room_so_far", "f8"),  # the quality of all cells, up to this zone's last
        ("first_cell", "i4"),  # this and the next give its stretch of `Terrain.cells`
        ("cells", "i4"),
        ("region", "i4"),  # this and the next are the first and last zone that can be walked to
        ("region_end", "i4"),
        ("opens_patch", "?"),  # it is the first zone of its patch
    ],
    align=True,
)


class Terrain(NamedTuple):
    """A map as the rules read it. It is empty on a blank grid."""

    zones: int
    kill_layers: int  # one for each species while an atlas is made, and else none
    exits: NDArray[np.uint8]  # by cell: one bit for each way of the compass that is open
    zone: NDArray[np.int32]  # by cell
    kills: NDArray[np.int32]
    cells: NDArray[np.int32]  # those of each zone in turn, as y << 16 | x
    homes: NDArray[Any]  # for each species in turn, one for each zone


class Land(NamedTuple):
    """The grid. A layer has one value for each cell, or is empty when nothing uses it."""

    width: int
    height: int
    wraps: bool
    well_mixed: bool
    has_tracks: bool
    has_refuge: bool
    has_map: bool
    is_vast: bool  # its cells overflow the processor's cache
    open_cells: int  # the habitable ones outside refuges
    regrow_time: float
    refuge: NDArray[np.uint8]
    grass: NDArray[np.float32]  # the time at which it is grown
    tracks: NDArray[np.uint16]  # one bit for each species that stood there as the step began
    terrain: Terrain


PAIRS, BY_SPECIES = (MOST_SPECIES, MOST_SPECIES), (MOST_SPECIES,)

# Who affects whom, and how many there are of each. Rates are per animal, and a pair is indexed
# [actor, sufferer]. Crowding and satiation depend on the density in a patch of cells; a
# well-mixed world is one patch.
Community = Any
COMMUNITY = np.dtype(
    [
        ("species", "i8"),
        ("attack", "f8", PAIRS),
        ("handling_time", "f8", PAIRS),
        ("power", "f8", PAIRS),  # the link's `shape`
        ("interference", "f8", PAIRS),
        ("conversion", "f8", PAIRS),
        ("energy_gain", "f8", PAIRS),
        ("competition", "f8", PAIRS),
        ("reach", "i8", PAIRS),
        ("tactic", "i1", PAIRS),
        ("on_foot", "i1", PAIRS),  # the one stalks the other, and neither is steered or scattered
        ("missed_contact", "f8", (HALVINGS, *PAIRS)),
        ("halvings", "i8"),  # how often the tick was halved to give this step
        ("last_step_began", "f8"),
        ("count", "f8", BY_SPECIES),
        ("newborn", "f8", BY_SPECIES),
        ("immature", "f8", BY_SPECIES),  # the share of hunters whose kills bring no young
        ("mixed_kill_rate", "f8", PAIRS),  # kills per head of prey, were all well mixed
        ("shortfall", "f8", PAIRS),  # the share of that which walkers miss
        ("gain", "f8", BY_SPECIES),  # per head, from encounters alone
        ("young", "f8", BY_SPECIES),  # the part of that which is born of kills
        ("loss", "f8", BY_SPECIES),
        ("midway", "f8", BY_SPECIES),  # the mean count over the step, over the count now
        ("sparse", "i1", BY_SPECIES),  # too few to a patch, so its density is that of the world
        ("hunts_use_density", "?"),  # some hunt depends on the numbers around it
        ("seizing", "?"),  # some predator always catches
        ("patches", "i8"),
        ("patch_columns", "i8"),
        ("column_scale", "i8"),  # these two turn a cell into a patch without a division
        ("row_scale", "i8"),
        ("patch_share", "f8", (MOST_PATCHES,)),  # of the world's area
        ("census", "i4", (MOST_HERDS, MOST_PATCHES)),
        ("density", "f8", (MOST_SPECIES, MOST_PATCHES)),  # as a number for the whole world
    ],
    align=True,
)

# How a predator gets its prey: each names the rule in `agents.hunting`.
NO_HUNT, MEET, STALK, SEIZE = range(4)


class CellIndex(NamedTuple):
    """Hunters sorted by where they stand. A bucket is a cell, or a few in a sparse world."""

    hunters: NDArray[np.int32]
    buckets: NDArray[np.int32]  # where each begins in `hunters`
    first_bucket: NDArray[np.int64]  # this and the next are by species
    bucket_scale: NDArray[np.int64]
