"""From the weather to what reaches the soil. Every way in, and every scheme, goes through here.

A call's steps of weather are grouped into *legs*, which a scheme crosses without a pause. A leg is
an output interval, or a part of one if something must see the soil between steps. For each column
and leg, a scheme's kernel does this:

    count = open_leg(legs, column, leg, cut)    # runs the processes, and writes steady pieces
    ...                                         # moves the water through cut[:count]
    for k in range(watchers(legs, leg)): ...    # writes θ to watched_bands(legs, column, k)
    close_leg(legs, column, leg, pond)

A plugin gets the same pieces as a `Forcing`, from `plugin.py`.
"""
