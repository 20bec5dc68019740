"""A Redis cache that falls back on files, so that sign-in and its limits outlast an outage."""

import logging
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.core.cache.backends.base import BaseCache
from django.core.cache.backends.filebased import FileBasedCache
from django.core.cache.backends.redis import RedisCache
from redis import RedisError

from fueleu.outages import Outage

logger = logging.getLogger(__name__)

_outage = Outage()  # Django makes a cache object for each thread.


def _passed_on(name: str) -> Callable[..., Any]:
    def method(self: "RedisOrFiles", *args: Any, **kwargs: Any) -> Any:
        if not _outage.is_on:
            try:
                return getattr(self.redis, name)(*args, **kwargs)
            except RedisError as error:
                logger.warning("The cache uses files for now; Redis said: %s", error)
                _outage.begin()
        return getattr(self.files, name)(*args, **kwargs)

    return method


class RedisOrFiles(BaseCache):
    def __init__(self, location: str, params: dict[str, Any]) -> None:
        super().__init__(params)
        self.redis = RedisCache(location, params)
        self.files = FileBasedCache(settings.FILE_CACHE["LOCATION"], settings.FILE_CACHE)

    # BaseCache builds its other methods on these.
    add = _passed_on("add")
    get = _passed_on("get")
    set = _passed_on("set")
    touch = _passed_on("touch")
    incr = _passed_on("incr")
    delete = _passed_on("delete")
    clear = _passed_on("clear")
