"""A synthetic walk as research loggers write theirs, and synthetic files of the kinds that are not read."""

import io
import sqlite3
from itertools import zip_longest

import numpy as np
from scipy.io import savemat

from tests.analysis.readers.test_formats import european, same, stamps, xyz
from tests.exports import G, motion, table, workbook, zipped

T, ACC, GYR = motion()
IN_G = (ACC / G).round(5)
SERIAL = "ZZZ9Q87654321"
AXES = xyz("Accelerometer #", "XYZ")


def actigraph(rows, date_format="M/d/yyyy", date="3/1/2026", time="10:00:00", epoch="00:00:00", end=""):
    lines = [
        "------------ Data File Created By ActiGraph GT3X+ ActiLife v6.13.3 Firmware v1.9.2 "
        f"date format {date_format} at 50 Hz  Filter Normal -----------",
        f"Serial Number: {SERIAL}",
        f"Start Time {time}",
        f"Start Date {date}",
        f"Epoch Period (hh:mm:ss) {epoch}",
        "Download Time 11:00:00",
        f"Download Date {date}",
        "Current Memory Address: 0",
        "Current Battery Voltage: 4.19     Mode = 12",
        "-" * 50,
    ]
    return "".join(f"{line}{end}\r\n" for line in lines) + rows.lstrip("\n")


def geneactiv(*columns):
    lines = [
        "Device Type,GENEActiv           ",
        f"Device Unique Serial Code,{SERIAL}",
        "Measurement Frequency,50.0 Hz",
        "Start Time,2026-03-01 09:59:55:000",
        "Device Location Code,back",
        "Date of Birth,1900-1-1",
        *(f"{field} Notes," + "\0" * 500 for field in ("Subject", "Config", "Extract")),
        *(f"Sensor type,MEMS accelerometer {axis}-axis" for axis in "xyz"),
    ]
    return table("\n".join(lines + [""] * (100 - len(lines))), *columns)


def side_by_side(header, *columns, filler=""):
    rows = zip_longest(*(column.tolist() for column in columns), fillvalue=filler)
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


EMG_S = np.arange(3 * len(T)) / 150
EMG = np.sin(EMG_S).round(4)


def emgworks(sensors, filler=""):
    """`sensors` has a pattern of names for each placement; Q stands for the quantity, # for the axis."""
    names, columns = ["X[s]", '"Avanti sensor 9: EMG 9"'], [EMG_S, EMG]
    for placement, pattern in sensors.items():
        time_s, acc, gyr = motion(placement)
        for quantity, values in (("ACC", acc / G), ("GYRO", gyr)):
            for axis, column in zip("XYZ", values.T, strict=True):
                names += ["X[s]", '"' + pattern.replace("Q", quantity).replace("#", axis) + '"']
                columns += [time_s, column]
    return side_by_side(",".join(names), *columns, filler=filler)


def discover(sensors, version="1.7.0", date="3/1/2026 10:00:00 AM"):
    """Rates stand in the names before version 1.5, and from version 2 each channel has a time column."""
    channels = []
    for number, (placement, label) in enumerate(sensors.items()):
        time_s, acc, gyr = motion(placement)
        channels.append((f"{label} (8765{number})", "EMG 1", "mV", 150, EMG_S, EMG))
        for quantity, unit, values in (("ACC", "G", acc / G), ("GYRO", "deg/s", gyr)):
            channels += [("", f"{quantity} {a}", unit, 50, time_s, values[:, i]) for i, a in enumerate("XYZ")]
    heads, columns = [], []
    for sensor, name, unit, rate_hz, time_s, values in channels:
        if version >= "2":
            heads.append([sensor, sensor and "sensor mode: 55", f"{name} Time Series (s)", "", ""])
            columns.append(time_s)
            sensor = ""
        head = [
            sensor,
            sensor and "sensor mode: 55",
            f"{name} ({unit})",
            f"{rate_hz:.4f} Hz",
            f"{1 / rate_hz} s",
        ]
        heads.append(
            [*head[:2], f"{name} ({rate_hz}Hz)"] if version < "1.5" else head[: 4 + (version >= "2")]
        )
        columns.append(values)
    above = [
        f"Application:, Trigno Discover ({version})",
        f"Date/Time:, {date}",
        "Collection Length (seconds):, 8",
    ]
    return side_by_side("\n".join(above + [", ".join(row) for row in zip(*heads, strict=True)]), *columns)


def as_workbook(text):
    return workbook({"Sheet 1": [line.split(",") for line in text.splitlines()]})


QUOTED = [[f'"{value}"'.replace(".", ",") for value in row] for row in IN_G]
GENEACTIV = geneactiv(stamps("%Y-%m-%d %H:%M:%S:%3"), IN_G, same([0, 0, 31.6]))
AVANTI = {"pocket": "Avanti sensor 2: Q.# 2"}

# A name that begins with the format's, and the file.
READ = {
    "actigraph": actigraph(table(AXES, IN_G)),
    "actigraph with a title": actigraph(table(f"Ward 3\n{AXES}", IN_G)),
    "actigraph without names": actigraph(table("", IN_G)),
    "actigraph with stamps": actigraph(
        table(f"Timestamp,{AXES}", stamps("%m/%d/%Y %H:%M:%S.%3"), IN_G), date="2/27/2026", time="08:00:00"
    ),
    "actigraph with stamps but no names": actigraph(table("", stamps("%m/%d/%Y %H:%M:%S.%3"), IN_G)),
    "actigraph day first": actigraph(table(AXES, IN_G), "dd/MM/yyyy", "01/03/2026"),
    "actigraph year first": actigraph(table(AXES, IN_G), "yyyy-MM-dd", "2026-03-01"),
    "actigraph quoted decimal commas": actigraph(
        table(f"Timestamp,{AXES}", stamps("%d. %m. %Y %H:%M:%S.%3"), QUOTED), "d. M. yyyy", "1. 3. 2026"
    ),
    "actigraph semicolons": actigraph(european(table("", IN_G)), "dd.MM.yyyy", "01.03.2026", end=";;"),
    "actigraph with rounded stamps": actigraph(
        table(f"Timestamp,{AXES}", [f"3/1/2026 10:0{int(t > 3)}" for t in T], IN_G), end=",,,"
    ),
    "actigraph numbered axes": actigraph(table("Axis1,Axis2,Axis3", IN_G[:, [1, 0, 2]])),
    "actigraph workbook": as_workbook(actigraph(table(AXES, IN_G))),
    "actigraph IMU": actigraph(
        table(
            f"Timestamp,{AXES},Temperature,{xyz('Gyroscope #', 'XYZ')}",
            *(stamps("%Y-%m-%dT%H:%M:%S.%f0"), IN_G, same(30.5), GYR),
        )
    ),
    "geneactiv": GENEACTIV,
    "geneactiv semicolons": european(GENEACTIV),
    "delsys EMGworks": emgworks(AVANTI),
    "delsys filled up with zeros": emgworks(AVANTI, filler=0),
    "delsys with labels above": "Label: Avanti sensor 9: EMG 9 Sampling frequency: 150\n" + emgworks(AVANTI),
    "delsys one clock": table(
        f"X [s],{xyz('IM 1: Acc 1.# (IM) [g]', 'XYZ')},{xyz('IM 1: Gyro 1.# (IM) [deg/sec]', 'XYZ')}",
        T,
        IN_G,
        GYR,
    ),
    "delsys Discover 1.4": discover({"pocket": "Avanti Sensor 1"}, "1.4.2"),
    "delsys Discover 1.7": discover({"pocket": "Avanti Sensor 1"}),
    "delsys Discover 2": discover({"pocket": "Avanti Sensor 1"}, "2.1.0"),
    "delsys Discover semicolons": european(discover({"pocket": "Avanti Sensor 1"})),
    "delsys workbook": as_workbook(emgworks(AVANTI)),
}


def mat_file():
    buffer = io.BytesIO()
    savemat(buffer, {"acc": ACC})
    return buffer.getvalue()


def agd_file():
    database = sqlite3.connect(":memory:")
    database.execute("CREATE TABLE settings (settingID INTEGER, settingName TEXT, settingValue TEXT)")
    database.execute("CREATE TABLE data (dataTimestamp INTEGER, axis1 REAL)")
    data = database.serialize()
    database.close()
    return data


NOISE = np.random.default_rng(0).bytes(3000)
HEALTH = '<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE HealthData [\n]>\n<HealthData locale="en_GB">\n'
MINUTES = [f"2026-03-01 10:{minute:02}:00:000" for minute in range(9)]

# The file, and words of its refusal.
UNREAD = {
    "cwa": (b"MD\xfc\x03" + NOISE, "Axivity .cwa.*OmGui"),
    "gt3x": (zipped({"log.bin": NOISE, "info.txt": f"Serial Number: {SERIAL}"}), "ActiGraph .gt3x.*raw CSV"),
    "agd": (agd_file(), "ActiGraph .agd.*raw CSV"),
    "counts": (actigraph("36,0,85,1\n" * 9, epoch="00:00:15", end=",,,"), "ActiGraph.*epoch counts.*raw CSV"),
    "bin": (f"Device Identity\r\nDevice Unique Serial Code:{SERIAL}\r\n", "GENEActiv .bin.*Converter"),
    "epochs": (geneactiv(MINUTES, [[0.1] * 11] * 9), "GENEActiv export of epochs.*Converter"),
    "mat 5": (mat_file(), "MATLAB.*writetable"),
    "mat 7.3": (b"MATLAB 7.3 MAT-file, Platform: GLNXA64".ljust(512) + b"\x89HDF\r\n" + NOISE, "MATLAB"),
    "health xml": (HEALTH, "Apple Health.*no motion samples"),
    "health zip": (zipped({"apple_health_export/export.xml": HEALTH}), "Apple Health"),
}
