from django.db import migrations

import gaitweb.patients.folding


class Migration(migrations.Migration):
    dependencies = [
        ("patients", "0005_responsible_clinician"),
    ]

    operations = [
        migrations.AddField(
            model_name="patient",
            name="folded_diagnosis",
            field=gaitweb.patients.folding.FoldedField(default="", editable=False),
        ),
        migrations.AddField(
            model_name="patient",
            name="folded_name",
            field=gaitweb.patients.folding.FoldedField(default="", editable=False),
        ),
        migrations.AddField(
            model_name="patient",
            name="folded_record_number",
            field=gaitweb.patients.folding.FoldedField(default="", editable=False),
        ),
    ]
