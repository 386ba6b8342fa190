"""Properties, panels and the viewport overlay."""
