from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("studies", "0001_initial")]

    operations = [
        migrations.AlterField(
            model_name="export",
            name="removed",
            field=models.CharField(
                blank=True,
                choices=[
                    ("expired", "This export has expired. Make a new one."),
                    ("deleted", "This export was deleted."),
                    ("withdrawn", "This export held someone who has since left the study. Make a new one."),
                    (
                        "moved",
                        "A walk of someone in this export was since moved to another patient. Make a new one.",
                    ),
                ],
                max_length=16,
            ),
        ),
    ]
