"""CityBrush: paint density on a terrain and get a city. `register` and `unregister` are public."""

import gc


def register() -> None:
    collecting = gc.isenabled()
    gc.disable()  # loading makes no garbage, and looking for it takes a fifth of the time
    try:
        from .ui import registration  # here, so that importing the package needs no bpy
    finally:
        if collecting:
            gc.enable()
    registration.register()


def unregister() -> None:
    from .ui import registration

    registration.unregister()
