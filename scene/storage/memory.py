"""What Blender's own process keeps between two operators, to save time.

Operators hold nothing, so this is the one cache that lives in a module. It is emptied when the
add-on is disabled.
"""

from ...core.runtime.cache import Cache

CACHE = Cache()
