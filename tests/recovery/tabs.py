"""Filling in a visit's form as a browser would."""

from html import unescape
from html.parser import HTMLParser

from django.urls import reverse


class _Boxes(HTMLParser):
    """What the visit's form would send untouched, and the keys of the questions beside it."""

    def __init__(self, html):
        super().__init__()
        self.values, self.questions, self.inside = {}, [], None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        name = found.get("name")
        if name == "confirmed":
            self.questions.append(found["value"])
        elif tag == "input" and (found.get("type") not in ("radio", "checkbox") or "checked" in found):
            self.values[name] = found.get("value", "on" if "checked" in found else "")
        elif tag in ("select", "textarea"):
            self.inside = name
        elif tag == "option" and self.inside and ("selected" in found or self.inside not in self.values):
            self.values[self.inside] = found["value"]

    def handle_data(self, data):
        if self.inside == "notes":
            self.values["notes"] = data.removeprefix("\n").replace("\n", "\r\n")

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self.inside = None


class Tab:
    """A page that stays open, however the record changes meanwhile."""

    def __init__(self, client, response, action):
        assert response.status_code == 200
        self.client, self.action, self.text = client, action, unescape(response.text).replace("\xa0", " ")
        self.path = response.request["PATH_INFO"]
        boxes = _Boxes(response.text)
        self.values, self.questions = boxes.values, boxes.questions

    def save(self, **typed):
        return Tab(self.client, self.client.post(self.action, self.values | typed, follow=True), self.action)

    def confirm(self, **typed):
        return self.save(confirmed=self.questions, **typed)


def new_visit(client, patient):
    return form_at(client, "recovery:new_visit", patient)


def visit_page(client, session):
    action = reverse("recovery:new_visit", args=[session.patient_id])
    return Tab(client, client.get(session.get_absolute_url()), action)


def form_at(client, route, *records):
    path = reverse(route, args=[record.pk for record in records])
    return Tab(client, client.get(path), path)
