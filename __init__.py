"""CityBrush: paint density on a terrain and get a city. `register` and `unregister` are public."""


def register() -> None:
    from .ui import registration  # here, so that importing the package needs no bpy

    registration.register()


def unregister() -> None:
    from .ui import registration

    registration.unregister()
