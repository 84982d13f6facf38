"""The record in which the processes and the soil meet."""


class Exchange:
    """One column in one step of weather. Each process leaves in it what goes on downward.

    Rates are in m/s and times in s. An output interval may end within a step, and then each part
    of the step is run by itself.
    """

    began: float  # on the clock of the run
    dt: float  # how long this step, or this part of it, lasts

    rain: float  # it falls in storms
    irrigation: float  # it falls evenly, and results count it as irrigation
    drip: float  # water that a process lets go, which falls evenly too
    evaporation: float  # the two demands
    transpiration: float
    rain_time: float  # the depth of rain is its rate times this, which is `dt` in a whole step
    demand_time: float  # and the same for both demands

    storms: int  # the whole step has this many, each in a `period` of its own
    period: float
    burst_start: float  # of the first storm as an even burst, since `began`; it may be negative
    burst_duration: float

    offset: float  # how far into its step of weather this part begins
    supply: float  # for the kernels `during` a step: all that reaches the ground in one piece of it

    pond: float  # [m] kept up to date only if some process watches the soil
    puddles: float  # [m] that a process holds on the ground, beside the soil's pond
