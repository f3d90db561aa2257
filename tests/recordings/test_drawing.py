"""Pages read what a worker drew. They neither open a signal nor run the engine."""

from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module

import numpy as np
import pytest
from django.apps import apps
from django.urls import reverse
from playwright.sync_api import expect

from analysis.readers import walk_json
from analysis.simulate import Walker, simulate
from gaitweb.jobs import queue
from gaitweb.recordings import packing, uploads
from gaitweb.recordings.drawing import pictures
from gaitweb.recordings.models import Analysis, Drawing
from gaitweb.recovery import analysis_job, corrections
from gaitweb.web import charts
from tests.browser import sign_in, wait_for_charts
from tests.recordings.first_release import store_as_first_released
from tests.walks import add_walk, run_jobs


def broken(*_):
    raise RuntimeError


@contextmanager
def signals_shut():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(packing, "unpack", broken)
        yield


def stored(patient, walk):
    recording = uploads.store(patient, walk_json.to_document(walk)).recording
    run_jobs()
    return recording


def minutes_of_walking(minutes, placements=("lower_back",)):
    return simulate(Walker(), placements, duration_s=60 * minutes).walk


def zoomed(pages, recording, from_s, to_s):
    answer = pages.get(reverse("recordings:zoom", args=[recording.pk]), {"from_s": from_s, "to_s": to_s})
    return [np.array([trace["x"], trace["y"]], float) for trace in answer.json()["traces"]]


def compared(pages, patient):
    return pages.get(reverse("recovery:compare", args=[patient.pk]))


def test_no_page_opens_a_signal(pages, patient):
    walks = [add_walk(patient, day=day, seed=seed) for seed, day in enumerate(("2026-03-01", "2026-03-08"))]
    with signals_shut():
        page = pages.get(walks[0].get_absolute_url())
        assert "Left and right energy" in page.text
        assert page.context["pictures"].signal.title == "Signal"
        assert "The recording lasts" in pages.get(reverse("recovery:correct", args=[walks[0].pk])).text
        assert len(compared(pages, patient).context["comparisons"][0].curves) == 2
        assert len(zoomed(pages, walks[0], 2, 4)[-1][0]) > 200


def test_an_older_walk_is_drawn_by_a_worker_when_its_page_is_first_opened(pages, patient):
    walks = [add_walk(patient, day=day, seed=seed) for seed, day in enumerate(("2026-03-01", "2026-03-08"))]
    drawn = pages.get(walks[0].get_absolute_url()).context["pictures"]
    for walk in walks:
        store_as_first_released(walk)
    with signals_shut():
        waiting = pages.get(walks[0].get_absolute_url()).text
        assert "Drawing the charts" in waiting
        assert "Walking speed" in waiting
        assert "Drawing the charts" in compared(pages, patient).text
        assert pages.get(reverse("recordings:pending", args=[patient.pk])).json()["pending"] == 2
    run_jobs()
    with signals_shut():
        assert pages.get(walks[0].get_absolute_url()).context["pictures"] == drawn
        assert pages.get(reverse("recovery:correct", args=[walks[0].pk])).status_code == 200
        assert compared(pages, patient).context["comparisons"][0].curves
    assert Analysis.objects.count() == 2


def test_the_upgrade_has_drawings_in_an_earlier_form_made_again(pages, patient):
    walk = add_walk(patient)
    import_module("gaitweb.recordings.migrations.0005_find_by_digest_and_draw_again").forget_drawings(
        apps, None
    )
    assert "Drawing the charts" in pages.get(walk.get_absolute_url()).text
    run_jobs()
    assert "Regular" in pages.get(walk.get_absolute_url()).text


def test_an_older_walk_can_be_corrected_with_no_worker(pages, patient):
    walk = add_walk(patient)
    before = pages.get(reverse("recovery:correct", args=[walk.pk])).context["form"].duration_s
    store_as_first_released(walk)
    assert pages.get(reverse("recovery:correct", args=[walk.pk])).context["form"].duration_s == before > 10


def test_a_fault_in_a_picture_costs_only_the_picture(pages, patient, monkeypatch):
    monkeypatch.setattr(pictures, "draw", broken)
    monkeypatch.setattr(queue, "MAX_ATTEMPTS", 1)
    walk = add_walk(patient)
    pages.get(walk.get_absolute_url())
    run_jobs()
    page = pages.get(walk.get_absolute_url()).text
    assert "could not be drawn" in page
    assert "Walking speed" in page


def test_a_failed_analysis_shows_its_signal_and_then_the_strides_of_a_second_try(pages, patient, monkeypatch):
    def used_strides():
        pages.get(walk.get_absolute_url())
        run_jobs()
        return len(pages.get(walk.get_absolute_url()).context["pictures"].signal.table.rows)

    with monkeypatch.context() as patch:
        patch.setattr(analysis_job, "examine", broken)
        patch.setattr(queue, "MAX_ATTEMPTS", 1)
        walk = add_walk(patient)
    assert used_strides() == 0
    queue.retry(analysis_job.KIND, walk.analyses.get())
    assert used_strides() > 10


def test_a_correction_replaces_the_drawing(pages, patient):
    walk = add_walk(patient)
    walk.trim_start_s = 4
    corrections.correct(walk)
    run_jobs()
    assert Drawing.objects.get().analysis.is_current
    assert zoomed(pages, walk, 0, 100)[-1][0].min() == pytest.approx(4, abs=0.02)


def test_a_zoom_gives_every_sample_and_breaks_at_a_gap(pages, patient):
    walk = minutes_of_walking(2)
    (sensor,) = walk.sensors
    kept = (sensor.time_s < 60) | (sensor.time_s > 65)
    gapped = replace(sensor, time_s=500 + sensor.time_s[kept], acc_mps2=sensor.acc_mps2[kept], gyr_dps=None)
    time_s, size = zoomed(pages, stored(patient, replace(walk, sensors=(gapped,))), 55, 70)[-1]
    drawn = np.isfinite(size)
    assert time_s[~drawn] == pytest.approx([65], abs=0.02)
    assert (time_s[0], time_s[-1], drawn.sum()) == pytest.approx((55, 70, 1000), rel=0.003)
    truth = np.interp(time_s[drawn], sensor.time_s, np.linalg.norm(sensor.acc_mps2, axis=1))
    assert np.abs(size[drawn] - truth).max() < 0.02


def test_a_stretch_outside_the_walk_or_not_a_number_is_no_error(pages, patient):
    walk = add_walk(patient)
    assert max(trace.shape[1] for trace in zoomed(pages, walk, 900, 1e9)) == 1
    assert (
        pages.get(reverse("recordings:zoom", args=[walk.pk]), {"from_s": "nan", "to_s": 1}).status_code == 400
    )


def test_what_a_page_holds_does_not_grow_with_the_walk(pages, patient, monkeypatch):
    monkeypatch.setattr(charts, "MOST_MARKS", 40)
    monkeypatch.setattr(charts, "MOST_ROWS", 40)
    feet = ("left_foot", "right_foot", "lower_back")
    short, long = (pages.get(stored(patient, minutes_of_walking(n, feet)).get_absolute_url()) for n in (2, 8))
    assert len(long.content) < 1.15 * len(short.content)
    contacts = zoomed(pages, long.context["recording"], 0, 480)[0]
    assert 20 <= contacts.shape[1] <= 40
    assert "later rows are not shown" in long.text
    assert "only some marks are drawn" in long.text


@pytest.mark.browser
def test_dragging_loads_the_detail_and_a_double_click_the_outline(page, clinician, patient):
    def points_in_ten_seconds():
        return page.evaluate(
            "document.querySelector('[data-zoom-url]').data.at(-1).x.filter(t => t >= 100 && t < 110).length"
        )

    walk = stored(patient, minutes_of_walking(4))
    sign_in(page, clinician)
    page.goto(walk.get_absolute_url())
    page.get_by_text("The recording", exact=True).click()
    wait_for_charts(page)
    page.locator("[data-zoom-url]").scroll_into_view_if_needed()
    outline = points_in_ten_seconds()
    plot = page.locator("[data-zoom-url]")
    box = plot.locator(".nsewdrag").last.bounding_box()
    y = box["y"] + box["height"] / 2
    page.mouse.move(box["x"] + 0.39 * box["width"], y)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.47 * box["width"], y, steps=5)
    page.mouse.up()
    expect(plot).to_have_attribute("data-shown", "detail")
    assert outline < 120 < 990 < points_in_ten_seconds()
    page.mouse.dblclick(box["x"] + 100, y)
    expect(plot).to_have_attribute("data-shown", "outline")
    assert points_in_ten_seconds() == outline


@pytest.mark.browser
def test_a_touch_screen_gets_a_magnifier_on_the_signal_alone(page, clinician, patient):
    walk = add_walk(patient)
    page.add_init_script("window.matchMedia = () => ({ matches: true })")
    sign_in(page, clinician)
    page.goto(walk.get_absolute_url())
    page.get_by_text("The recording", exact=True).click()
    wait_for_charts(page)
    page.get_by_role("button", name="Zoom", exact=True).click()
    assert page.evaluate("document.querySelector('[data-zoom-url]').layout.dragmode") == "zoom"
