"""The API's parsers. They refuse a body that holds control characters, whichever view gets it."""

from collections.abc import Iterable
from typing import Any

from rest_framework import exceptions, parsers
from rest_framework.settings import api_settings

from fueleu.web.characters import character_faults


def _refuse_characters(named_values: Iterable[tuple[str, Any]]) -> None:
    if faults := {name: [fault] for name, fault in character_faults(named_values)}:
        raise exceptions.ValidationError(faults)


class JsonParser(parsers.JSONParser):
    def parse(self, *args: Any, **kwargs: Any) -> Any:
        try:
            data: Any = super().parse(*args, **kwargs)
        except RecursionError as error:
            raise exceptions.ParseError("The JSON is nested too deeply.") from error
        if isinstance(data, dict):
            _refuse_characters(data.items())
        elif isinstance(data, list):
            _refuse_characters((str(index), item) for index, item in enumerate(data))
        else:
            _refuse_characters([(api_settings.NON_FIELD_ERRORS_KEY, data)])
        return data


class FormParser(parsers.FormParser):
    def parse(self, *args: Any, **kwargs: Any) -> Any:
        data = super().parse(*args, **kwargs)
        _refuse_characters(data.lists())
        return data


class MultiPartParser(parsers.MultiPartParser):
    def parse(self, *args: Any, **kwargs: Any) -> Any:
        parsed = super().parse(*args, **kwargs)
        _refuse_characters([*parsed.data.lists(), *parsed.files.lists()])
        return parsed
