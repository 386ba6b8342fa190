"""Downloads a box from an Overpass API, with one query that keeps within its stated limits."""

import html
import http.client
import re
import ssl
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Collection, Sequence

import numpy as np

from ...errors import CityError
from ...progress import Progress
from ..geography import metres_per_degree
from .sources import MOST_TEXT

LARGEST_BOX = 50.0  # km²; a dense one is then a tenth of a user's fair gigabyte a day, or two
_TIMEOUT = 180  # s that the server may take, which is its own default
_GRACE = 45  # s more, since it queues a query for a while before it runs or refuses it
_MEMORY = 512 << 20  # bytes that the server may use, likewise
_CHUNK = 1 << 18  # bytes
_AGENT = "CityBrush (a Blender add-on)"  # its operators ask to be told who is calling
_REFUSALS = {
    429: "Overpass has had too many requests from your address. Wait a minute, and try again.",
    504: "Overpass is too busy for a box of this size. Try again later, or with a smaller box.",
}


def query(box: Sequence[float], keys: Collection[str]) -> str:
    """Returns the query for the trees in a box, and for the ways and areas with any of some keys.

    The box is west, south, east and north in degrees.
    """
    west, south, east, north = box
    wanted = "".join(f'way["{key}"];rel["type"="multipolygon"]["{key}"];' for key in keys)
    return (
        f"[out:json][timeout:{_TIMEOUT}][maxsize:{_MEMORY}]"
        f"[bbox:{south:.6f},{west:.6f},{north:.6f},{east:.6f}];"
        f'({wanted}node["natural"="tree"];);out geom qt;'
    )


def download(server: str, box: Sequence[float], keys: Collection[str], progress: Progress) -> bytes:
    """Returns a server's answer for a box, or raises a CityError that says what to do."""
    size = np.subtract(box[2:], box[:2]) * metres_per_degree((box[1] + box[3]) / 2) / 1000
    if size.prod() > LARGEST_BOX:
        raise CityError(
            f"The box covers {size.prod():,.0f} km²; the limit for a download is "
            f"{LARGEST_BOX:.0f} km². Type a smaller box, or import an .osm.pbf of the area."
        )
    if not server.startswith(("https://", "http://")):
        raise CityError("The server must be an address that begins with https://.")
    form = urllib.parse.urlencode({"data": query(box, keys)}).encode()
    progress("Waiting for Overpass", 0.05)
    try:
        request = urllib.request.Request(server, form, {"User-Agent": _AGENT})
        with urllib.request.urlopen(request, timeout=_TIMEOUT + _GRACE, context=_trust()) as reply:
            return _body(reply, progress)
    except urllib.error.HTTPError as error:
        raise CityError(_REFUSALS.get(error.code) or _complaint(error)) from error
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise CityError(
            f"Overpass did not answer ({getattr(error, 'reason', error)}). "
            "Check the connection and the server's address, and try again."
        ) from error


def _trust() -> ssl.SSLContext:
    """Returns the system's certificates with Blender's, which on some systems are the only ones."""
    import certifi

    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())
    return context


def _body(reply: http.client.HTTPResponse, progress: Progress) -> bytes:
    found = bytearray()
    while chunk := reply.read(_CHUNK):
        found += chunk
        if len(found) > MOST_TEXT:
            raise CityError(f"The box holds over {MOST_TEXT / 1e6:,.0f} MB. Type a smaller one.")
        progress(f"Downloaded {len(found) / 1e6:,.0f} MB", 0.1)
    return bytes(found)


def _complaint(error: urllib.error.HTTPError) -> str:
    """Returns what to say of any other refusal, with the reason from its page if it gives one."""
    page = html.unescape(re.sub(r"<[^>]*>", "", error.read(_CHUNK).decode("utf-8", "replace")))
    said = re.search(r"Error:\s*(.{1,160})", page)
    return (
        f"Overpass refused the request ({error.code}: {said[1].strip() if said else error.reason})."
        " Check the box and the server's address, or try again later."
    )
