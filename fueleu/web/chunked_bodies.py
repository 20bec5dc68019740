"""Django reads a body by its Content-Length, so to Django a chunked one is empty.

Waitress joins the chunks and adds the length. Gunicorn passes them on as they come.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from tempfile import SpooledTemporaryFile
from typing import IO, Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

LARGEST_BODY = 2**30  # As in Waitress.
BLOCK_SIZE = 2**20


def lacks_its_length(environ: Mapping[str, Any]) -> bool:
    return "HTTP_TRANSFER_ENCODING" in environ and not environ.get("CONTENT_LENGTH")


def joining_chunks(application: WSGIApplication) -> WSGIApplication:
    """Gives a chunked body its length. `BadInputMiddleware` refuses one that still lacks it."""

    def joined(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        # Only a server that says so ends the stream where the body ends.
        if not (lacks_its_length(environ) and environ.get("wsgi.input_terminated")):
            return application(environ, start_response)
        with SpooledTemporaryFile(BLOCK_SIZE) as body:
            with suppress(OSError):
                if (length := _copy(environ["wsgi.input"], body)) <= LARGEST_BODY:
                    environ |= {"wsgi.input": body, "CONTENT_LENGTH": str(length)}
            return application(environ, start_response)

    return joined


def _copy(stream: IO[bytes], body: IO[bytes]) -> int:
    """Returns the length. It stops once that is too large."""
    length = 0
    while length <= LARGEST_BODY and (block := stream.read(BLOCK_SIZE)):
        length += body.write(block)
    body.seek(0)
    return length
