from urllib.parse import urlsplit

from rest_framework import exceptions, pagination, serializers

from gaitweb.web.addresses import absolute_url


class Pagination(pagination.PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000

    def get_next_link(self) -> str | None:
        return self._at_the_site(super().get_next_link())

    def get_previous_link(self) -> str | None:
        return self._at_the_site(super().get_previous_link())

    def _at_the_site(self, url: str | None) -> str | None:
        """DRF builds its links from the Host header."""
        if url is None or self.request is None:
            return url
        return absolute_url(self.request, urlsplit(url)._replace(scheme="", netloc="").geturl())


class ErrorSerializer(serializers.Serializer):
    detail = serializers.CharField(help_text="What went wrong, in a sentence.")


class Conflict(exceptions.APIException):
    status_code = 409


class TooLarge(exceptions.APIException):
    status_code = 413
    default_detail = "The request is too large."
