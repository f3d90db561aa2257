from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_forget_failed_sign_ins"),
    ]

    operations = [
        migrations.AddField(
            model_name="user",
            name="lists_own_patients",
            field=models.BooleanField(default=False),
        ),
    ]
