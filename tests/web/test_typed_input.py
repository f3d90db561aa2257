import pytest
from django import forms
from django.core.exceptions import ValidationError

from gaitweb.accounts.models import Clinic
from gaitweb.web.typed_input import HeightField, NumberField, height_m, number
from tests.fixtures import signed_in

FIVE_NINE_M = 1.7526
HEIGHTS = {
    1.75: ["175", "175 cm", "175CM", " 175\u00a0cm ", "1,75", "1.75", "1.75 m", "1,75m", "1m75", "1 m 75 cm",
           "1,750", "1.75 metres", "\uff11\uff17\uff15\u339d"],
    1.755: ["175,5", "175.5 cm"],
    1.05: ["1m05", "105"],
    2.0: ["2", "2 m", "200"],
    0.69: ["69 cm"],
    FIVE_NINE_M: ["5'9\"", "5\u20199\u201d", "5\u20329\u2033", "5'9''", "5' 9", "5\u00b49", "5'-9\"", "5ft9",
                  "5 ft 9 in", "5 ft. 9 in.", "5 feet, 9 inches", "5 foot 9", "69 in", '69"'],
    1.7653: ["5'9.5\"", "5 ft 9½ in", "69,5 in"],
    1.778: ["5'10"],
    1.8288: ["6'", "6 ft", "6'0\""],
}  # fmt: skip


@pytest.mark.parametrize(("text", "metres"), [(text, m) for m, texts in HEIGHTS.items() for text in texts])
def test_a_height_is_read_as_it_was_meant(text, metres):
    assert height_m(text) == metres


@pytest.mark.parametrize(
    ("texts", "sentence"),
    [
        (["69", "72,5"], "inches or centimetres"),
        (["5.9", "5,10", "6"], "If that is feet and inches"),
        (["5'12", "1'75"], "only 12 inches"),
        (["0", "17,5", "1750", "251", "175 m", "1.75 cm", "175 in", "9 ft", "0.49"], "between 50 and 250 cm"),
        (
            ["tall", "-175", "nan", "1e2", "1m5", "5.9 ft", "5 9", "1.7.5", "75 kg", "1\0", "9" * 5000],
            "like 175",
        ),
    ],
)
def test_a_doubtful_height_is_refused_with_its_reason(texts, sentence):
    for text in texts:
        with pytest.raises(ValidationError, match=sentence):
            height_m(text)


def test_a_stored_height_comes_back_from_its_box_unchanged():
    field = HeightField(required=False)
    for millimetres in range(500, 2501):
        stored = millimetres / 1000
        assert not field.has_changed(stored, field.prepare_value(stored))
    assert field.prepare_value(FIVE_NINE_M) == "175.26 cm"
    assert field.clean(" ") is None


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("12,5", "", 12.5),
        ("12.5 s", "s", 12.5),
        ("1:05,5", "s", 65.5),
        ("\u22125°", "°", -5),
        (",5", "", 0.5),
    ],
)
def test_a_number_is_read_as_it_was_meant(text, unit, value):
    assert number(text, unit) == value


@pytest.mark.parametrize("text", ["1,250", "12,5,1", "inf", "1e3", "12 m"])
def test_a_doubtful_number_is_refused(text):
    with pytest.raises(ValidationError):
        number(text, "s")


def test_no_field_is_a_number_box_of_the_browser():
    class Form(forms.Form):
        time = NumberField(unit="s", min_value=0)
        height = HeightField()

    assert str(Form()).count('type="text"') == 2


def test_the_clinic_s_settings_take_a_decimal_comma_and_only_whole_days(admin):
    fields = {"name": "C", "time_zone": "UTC", "important_speed_change_mps": "0,12 m/s"}
    for days, sentence in ("2,5", "Type a whole number."), ("0", "Type a number from 1 to 730."):
        assert (
            sentence in signed_in(admin).post("/clinic/settings/", fields | {"overdue_after_days": days}).text
        )
    signed_in(admin).post("/clinic/settings/", fields | {"overdue_after_days": "21 days"})
    assert Clinic.objects.values_list("important_speed_change_mps", "overdue_after_days").get() == (0.12, 21)
