import uuid

import django.core.serializers.json
import django.db.models.deletion
import django.db.models.functions.comparison
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "__first__"),
    ]

    operations = [
        migrations.CreateModel(
            name="Account",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("removed_at", models.DateTimeField(blank=True, null=True)),
                ("name", models.CharField(max_length=100)),
                ("folded_name", models.CharField(editable=False, max_length=100)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("bank", "Bank"),
                            ("cash", "Cash"),
                            ("card", "Card"),
                            ("loan", "Loan"),
                            ("person", "Person"),
                        ],
                        max_length=10,
                    ),
                ),
                ("nicknames", models.JSONField(blank=True, default=list)),
                ("closing_day", models.PositiveSmallIntegerField(blank=True, null=True)),
                ("due_day", models.PositiveSmallIntegerField(blank=True, null=True)),
                (
                    "is_debt",
                    models.BooleanField(default=False, help_text="It was declared as a debt, with the terms below."),
                ),
                ("minimum_payment_minor", models.BigIntegerField(default=0)),
                (
                    "priority",
                    models.CharField(
                        choices=[
                            ("LOW", "Low"),
                            ("MEDIUM", "Medium"),
                            ("MEDIUM_HIGH", "Medium High"),
                            ("HIGH", "High"),
                        ],
                        default="MEDIUM",
                        max_length=15,
                    ),
                ),
                ("do_not_accelerate", models.BooleanField(default=False)),
                (
                    "interest_rate",
                    models.DecimalField(decimal_places=3, default=0, help_text="Percent a year.", max_digits=7),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Book",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("currency", models.CharField(max_length=3)),
                (
                    "language",
                    models.CharField(help_text="In which Tally names the accounts that it makes.", max_length=10),
                ),
                ("week_start", models.PositiveSmallIntegerField(default=0, help_text="0 is Monday.")),
                ("payday", models.PositiveSmallIntegerField(blank=True, null=True)),
                (
                    "quincenas",
                    models.BooleanField(
                        default=False, help_text="Pay cycles are the 1st to 15th and the 16th to the end."
                    ),
                ),
                (
                    "instalments_in_budgets",
                    models.BooleanField(default=False, help_text="Budgets count them as they fall due."),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "default_account",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.RESTRICT, related_name="+", to="finance.account"
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="account",
            name="book",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="accounts", to="finance.book"
            ),
        ),
        migrations.CreateModel(
            name="BookInvitation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code_hash", models.CharField(max_length=64, unique=True)),
                ("expires_at", models.DateTimeField()),
                (
                    "book",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="invitations", to="finance.book"
                    ),
                ),
                (
                    "invited_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Category",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("removed_at", models.DateTimeField(blank=True, null=True)),
                ("name", models.CharField(max_length=100)),
                ("folded_name", models.CharField(editable=False, max_length=100)),
                (
                    "key",
                    models.CharField(
                        blank=True, help_text="Set on built-in categories, whatever their name.", max_length=30
                    ),
                ),
                (
                    "type",
                    models.CharField(
                        choices=[
                            ("VARIABLE", "Variable"),
                            ("FIXED", "Fixed"),
                            ("DEBT", "Debt"),
                            ("DONATION", "Donation"),
                            ("SAVINGS", "Savings"),
                            ("INCOME", "Income"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "book",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="categories", to="finance.book"
                    ),
                ),
                (
                    "parent",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="children",
                        to="finance.category",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "categories",
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("type", "INCOME")),
                        fields=("book", "folded_name"),
                        name="income_category_name_once",
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("type", "INCOME"), _negated=True),
                        fields=("book", "folded_name"),
                        name="spending_category_name_once",
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("key", ""), _negated=True), fields=("book", "key"), name="category_key_once"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("type__in", ["VARIABLE", "FIXED", "DEBT", "DONATION", "SAVINGS", "INCOME"])
                        ),
                        name="category_type_known",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Budget",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("removed_at", models.DateTimeField(blank=True, null=True)),
                (
                    "period",
                    models.CharField(
                        choices=[
                            ("daily", "Daily"),
                            ("weekly", "Weekly"),
                            ("monthly", "Monthly"),
                            ("pay_cycle", "Pay Cycle"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "is_cap",
                    models.BooleanField(
                        default=False,
                        help_text="The variable cap: it counts VARIABLE alone, and holds until a later one starts.",
                    ),
                ),
                ("amount_minor", models.BigIntegerField()),
                ("rollover", models.BooleanField(default=False)),
                ("starts_on", models.DateField()),
                ("ends_on", models.DateField(blank=True, help_text="For a cap that was lifted.", null=True)),
                (
                    "carried_minor",
                    models.BigIntegerField(default=0, help_text="What had rolled over when this amount started."),
                ),
                (
                    "book",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="budgets", to="finance.book"
                    ),
                ),
                (
                    "category",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="budgets",
                        to="finance.category",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(
                        models.F("book"),
                        models.F("period"),
                        django.db.models.functions.comparison.Coalesce(
                            "category", 0, output_field=models.BigIntegerField()
                        ),
                        condition=models.Q(("removed_at", None), ("is_cap", False)),
                        name="budget_scope_once",
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("removed_at", None), ("is_cap", True)),
                        fields=("book", "starts_on"),
                        name="cap_month_once",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="DailyRate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("base", models.CharField(max_length=3)),
                ("quote", models.CharField(max_length=3)),
                ("date", models.DateField()),
                ("rate", models.CharField(help_text="Units of the quote for one of the base.", max_length=50)),
                ("source", models.CharField(max_length=30)),
                (
                    "source_date",
                    models.DateField(
                        help_text="The source's own date, which is earlier on a day when markets were shut."
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("base", "quote", "date"), name="daily_rate_once")],
            },
        ),
        migrations.CreateModel(
            name="Entry",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "type",
                    models.CharField(
                        choices=[
                            ("EXPENSE", "Expense"),
                            ("INCOME", "Income"),
                            ("REFUND", "Refund"),
                            ("TRANSFER", "Transfer"),
                        ],
                        max_length=10,
                    ),
                ),
                ("amount_minor", models.BigIntegerField(help_text="As typed, in the minor unit of its own currency.")),
                ("currency", models.CharField(max_length=3)),
                (
                    "value_minor",
                    models.BigIntegerField(
                        blank=True,
                        help_text="The same in the book's currency. Empty while no rate is known.",
                        null=True,
                    ),
                ),
                (
                    "awaits_rate",
                    models.BooleanField(default=False, help_text="Its value is missing, or uses another day's rate."),
                ),
                (
                    "cost_minor",
                    models.BigIntegerField(blank=True, help_text="What its author said that it cost them.", null=True),
                ),
                ("cost_currency", models.CharField(blank=True, max_length=3)),
                ("date", models.DateField(help_text="The day on which the money moved, in its author's zone.")),
                (
                    "category_type",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("VARIABLE", "Variable"),
                            ("FIXED", "Fixed"),
                            ("DEBT", "Debt"),
                            ("DONATION", "Donation"),
                            ("SAVINGS", "Savings"),
                            ("INCOME", "Income"),
                        ],
                        help_text="The category's, unless its author said otherwise.",
                        max_length=10,
                    ),
                ),
                ("description", models.CharField(blank=True, max_length=499)),
                (
                    "words",
                    models.TextField(blank=True, editable=False, help_text="The description, without case or accents."),
                ),
                ("tags", models.TextField(blank=True)),
                ("instalments", models.PositiveSmallIntegerField(blank=True, null=True)),
                (
                    "due_on",
                    models.DateField(
                        blank=True, help_text="Which of the recurring entry's dates it settles.", null=True
                    ),
                ),
                (
                    "source",
                    models.CharField(help_text="The way it came in, such as telegram, web or api.", max_length=20),
                ),
                (
                    "thread",
                    models.CharField(blank=True, help_text="The conversation in which it was made.", max_length=200),
                ),
                (
                    "origin",
                    models.CharField(
                        blank=True, help_text="The message of that thread which began it.", max_length=200
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("deleted_at", models.DateTimeField(blank=True, null=True)),
                (
                    "moved_at",
                    models.DateTimeField(
                        blank=True, help_text="When its author took it out of a shared book.", null=True
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="entries",
                        to="finance.account",
                    ),
                ),
                (
                    "author",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="entries",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "book",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="entries", to="finance.book"
                    ),
                ),
                (
                    "category",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="entries",
                        to="finance.category",
                    ),
                ),
                (
                    "part_of",
                    models.ForeignKey(
                        blank=True,
                        help_text="The entry that it was split from.",
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="parts",
                        to="finance.entry",
                    ),
                ),
                (
                    "to_account",
                    models.ForeignKey(
                        blank=True,
                        help_text="Where a transfer goes, or the debt that an expense pays.",
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="transfers_in",
                        to="finance.account",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "entries",
            },
        ),
        migrations.CreateModel(
            name="EntryChange",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("created", "Created"),
                            ("updated", "Updated"),
                            ("deleted", "Deleted"),
                            ("restored", "Restored"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "before",
                    models.JSONField(blank=True, default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder),
                ),
                (
                    "after",
                    models.JSONField(blank=True, default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder),
                ),
                ("batch", models.UUIDField(db_index=True, help_text="Shared by one message's or request's changes.")),
                ("thread", models.CharField(blank=True, max_length=200)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "entry",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="changes", to="finance.entry"
                    ),
                ),
                (
                    "undoes",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="undone_by",
                        to="finance.entrychange",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="entry_changes",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "indexes": [models.Index(fields=["user", "thread", "id"], name="change_last_in_thread")],
            },
        ),
        migrations.CreateModel(
            name="Goal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("removed_at", models.DateTimeField(blank=True, null=True)),
                ("name", models.CharField(max_length=100)),
                ("folded_name", models.CharField(editable=False, max_length=100)),
                ("target_minor", models.BigIntegerField()),
                ("target_date", models.DateField(blank=True, null=True)),
                (
                    "book",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="goals", to="finance.book"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("removed_at", None)), fields=("book", "folded_name"), name="goal_name_once"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="GoalAddition",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("removed_at", models.DateTimeField(blank=True, null=True)),
                ("amount_minor", models.BigIntegerField(help_text="Negative for money taken out.")),
                ("date", models.DateField()),
                (
                    "goal",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="additions", to="finance.goal"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="InstalmentPlan",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("removed_at", models.DateTimeField(blank=True, null=True)),
                ("name", models.CharField(max_length=100)),
                ("folded_name", models.CharField(editable=False, max_length=100)),
                ("count", models.PositiveSmallIntegerField()),
                ("amount_minor", models.BigIntegerField(help_text="Each instalment.")),
                ("first_due", models.DateField()),
                ("date", models.DateField(help_text="From when it counts as owed.")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="instalment_plans",
                        to="finance.account",
                    ),
                ),
                (
                    "book",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="instalment_plans", to="finance.book"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Membership",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("joined_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "book",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="memberships", to="finance.book"
                    ),
                ),
                (
                    "home_book",
                    models.ForeignKey(
                        blank=True,
                        help_text="Their own, set aside on joining.",
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="finance.book",
                    ),
                ),
                (
                    "user",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="membership",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="OwnRate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("removed_at", models.DateTimeField(blank=True, null=True)),
                ("base", models.CharField(max_length=3)),
                ("quote", models.CharField(max_length=3)),
                ("date", models.DateField()),
                ("rate", models.CharField(help_text="Units of the quote for one of the base.", max_length=50)),
                (
                    "book",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="own_rates", to="finance.book"
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("removed_at", None)),
                        fields=("book", "base", "quote", "date"),
                        name="own_rate_once",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="PlanChange",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "model",
                    models.CharField(blank=True, help_text="Empty for a change that cannot be undone.", max_length=50),
                ),
                ("row_id", models.BigIntegerField(blank=True, null=True)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("created", "Created"),
                            ("updated", "Updated"),
                            ("deleted", "Deleted"),
                            ("restored", "Restored"),
                        ],
                        max_length=10,
                    ),
                ),
                ("before", models.JSONField(blank=True, default=dict)),
                ("after", models.JSONField(blank=True, default=dict)),
                ("batch", models.UUIDField(db_index=True)),
                ("thread", models.CharField(blank=True, max_length=200)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("undone_at", models.DateTimeField(blank=True, null=True)),
                (
                    "book",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="plan_changes", to="finance.book"
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Recurring",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("removed_at", models.DateTimeField(blank=True, null=True)),
                ("name", models.CharField(max_length=100)),
                ("folded_name", models.CharField(editable=False, max_length=100)),
                (
                    "type",
                    models.CharField(
                        choices=[
                            ("EXPENSE", "Expense"),
                            ("INCOME", "Income"),
                            ("REFUND", "Refund"),
                            ("TRANSFER", "Transfer"),
                        ],
                        max_length=10,
                    ),
                ),
                ("amount_minor", models.BigIntegerField(help_text="In its own currency.")),
                ("currency", models.CharField(max_length=3)),
                (
                    "frequency",
                    models.CharField(
                        choices=[
                            ("weekly", "Weekly"),
                            ("biweekly", "Biweekly"),
                            ("semimonthly", "The 15th and the last day"),
                            ("monthly", "Monthly"),
                            ("yearly", "Yearly"),
                        ],
                        max_length=15,
                    ),
                ),
                (
                    "day_of_month",
                    models.PositiveSmallIntegerField(help_text="Kept apart, so that the 31st returns after February."),
                ),
                ("starts_on", models.DateField()),
                ("ends_on", models.DateField(blank=True, null=True)),
                ("auto_record", models.BooleanField(default=False, help_text="Record it on the day, without asking.")),
                (
                    "skipped",
                    models.JSONField(blank=True, default=list, help_text="Dates that its author said to leave out."),
                ),
                ("next_reminder", models.DateField(blank=True, db_index=True, null=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT, related_name="+", to="finance.account"
                    ),
                ),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "book",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="recurring", to="finance.book"
                    ),
                ),
                (
                    "category",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="finance.category",
                    ),
                ),
                (
                    "to_account",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="finance.account",
                    ),
                ),
            ],
            options={
                "verbose_name": "recurring entry",
                "verbose_name_plural": "recurring entries",
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("removed_at", None)),
                        fields=("book", "type", "folded_name"),
                        name="recurring_name_once",
                    )
                ],
            },
        ),
        migrations.AddField(
            model_name="entry",
            name="recurring",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="entries",
                to="finance.recurring",
            ),
        ),
        migrations.CreateModel(
            name="Rule",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("removed_at", models.DateTimeField(blank=True, null=True)),
                ("merchant", models.CharField(help_text="Whole words, without case or accents.", max_length=100)),
                (
                    "book",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="rules", to="finance.book"
                    ),
                ),
                (
                    "category",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty until it is learned.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rules",
                        to="finance.category",
                    ),
                ),
                (
                    "proposed",
                    models.ForeignKey(
                        blank=True,
                        help_text="From one correction so far.",
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="finance.category",
                    ),
                ),
            ],
            options={
                "ordering": ["merchant"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("removed_at", None)), fields=("book", "merchant"), name="rule_merchant_once"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Share",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveSmallIntegerField()),
                ("parts", models.PositiveSmallIntegerField()),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="shares", to="finance.account"
                    ),
                ),
                (
                    "entry",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="shares", to="finance.entry"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="StatedBalance",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("removed_at", models.DateTimeField(blank=True, null=True)),
                ("balance_minor", models.BigIntegerField()),
                ("date", models.DateField()),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="stated_balances",
                        to="finance.account",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="StatementImport",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("pending", "Pending"),
                            ("running", "Running"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                            ("undoing", "Undoing"),
                            ("undone", "Undone"),
                        ],
                        default="pending",
                        max_length=10,
                    ),
                ),
                ("file_name", models.CharField(blank=True, max_length=200)),
                ("format", models.CharField(max_length=10)),
                (
                    "layout",
                    models.CharField(
                        help_text="The same for every file that one bank exports in one way.", max_length=16
                    ),
                ),
                (
                    "answers",
                    models.JSONField(
                        blank=True, default=dict, help_text="Those that serve the layout's later files too."
                    ),
                ),
                ("accounts", models.JSONField(default=list, help_text="Where each of the file's accounts goes.")),
                (
                    "made_accounts",
                    models.JSONField(blank=True, default=list, help_text="The ids of those that it created."),
                ),
                ("preview", models.JSONField(default=dict)),
                ("total", models.PositiveIntegerField(help_text="The rows that were read.")),
                ("imported", models.PositiveIntegerField(default=0)),
                ("duplicates", models.PositiveIntegerField(default=0)),
                ("matched", models.PositiveIntegerField(default=0)),
                ("failures", models.PositiveSmallIntegerField(default=0, help_text="In a row, at its current step.")),
                (
                    "batch",
                    models.UUIDField(default=uuid.uuid4, help_text="That of its changes to entries.", unique=True),
                ),
                ("thread", models.CharField(blank=True, max_length=200)),
                (
                    "is_awaited",
                    models.BooleanField(
                        db_index=True, default=False, help_text="Its thread is to be told when it ends."
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                (
                    "book",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="imports", to="finance.book"
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="imports", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(
                        condition=models.Q(("status__in", ("running", "undoing"))),
                        fields=["updated_at"],
                        name="import_at_work",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="ImportedRow",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "fingerprint",
                    models.BigIntegerField(help_text="Of its date, amount and text, and its place among equal rows."),
                ),
                ("text", models.CharField(blank=True, help_text="As the bank wrote it.", max_length=499)),
                ("made_entry", models.BooleanField(help_text="Otherwise it was matched to what the book already had.")),
                (
                    "instalment",
                    models.CharField(
                        blank=True, help_text="The one of a schedule that it was matched to.", max_length=40
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="imported_rows",
                        to="finance.account",
                    ),
                ),
                (
                    "entry",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="imported_rows",
                        to="finance.entry",
                    ),
                ),
                (
                    "statement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="rows", to="finance.statementimport"
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(
                        condition=models.Q(("instalment__gt", "")), fields=["instalment"], name="row_is_instalment"
                    )
                ],
                "constraints": [models.UniqueConstraint(fields=("account", "fingerprint"), name="row_imported_once")],
            },
        ),
        migrations.CreateModel(
            name="ImportChunk",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("rows", models.TextField(help_text="JSON.")),
                (
                    "statement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="chunks", to="finance.statementimport"
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="account",
            constraint=models.UniqueConstraint(
                condition=models.Q(("removed_at", None)),
                fields=("book", "kind", "folded_name"),
                name="account_name_once",
            ),
        ),
        migrations.AddConstraint(
            model_name="account",
            constraint=models.CheckConstraint(
                condition=models.Q(("kind__in", ["bank", "cash", "card", "loan", "person"])), name="account_kind_known"
            ),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(
                fields=["book", "date", "type", "currency", "amount_minor", "value_minor", "deleted_at"],
                name="entry_totals",
            ),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(fields=["account", "date"], name="entry_of_account"),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(fields=["author", "thread", "id"], name="entry_last_in_thread"),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(
                condition=models.Q(("to_account__isnull", False)), fields=["to_account"], name="entry_to_account"
            ),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(
                condition=models.Q(("recurring__isnull", False)), fields=["recurring"], name="entry_of_recurring"
            ),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(
                condition=models.Q(("part_of__isnull", False)), fields=["part_of"], name="entry_is_a_part"
            ),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(
                condition=models.Q(("instalments__isnull", False)), fields=["book"], name="entry_in_instalments"
            ),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(condition=models.Q(("tags__gt", "")), fields=["book", "tags"], name="entry_with_tags"),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(condition=models.Q(("awaits_rate", True)), fields=["date"], name="entry_awaits_rate"),
        ),
        migrations.AddConstraint(
            model_name="entry",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount_minor__gt", 0)), name="entry_amount_positive"
            ),
        ),
        migrations.AddConstraint(
            model_name="entry",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(
                        ("category", None), ("category_type", ""), ("to_account__isnull", False), ("type", "TRANSFER")
                    ),
                    models.Q(
                        ("category__isnull", False),
                        ("category_type", "INCOME"),
                        ("to_account", None),
                        ("type", "INCOME"),
                    ),
                    models.Q(
                        ("category__isnull", False),
                        ("category_type__in", ["VARIABLE", "FIXED", "DEBT", "DONATION", "SAVINGS"]),
                        ("to_account", None),
                        ("type", "REFUND"),
                    ),
                    models.Q(
                        ("category__isnull", False),
                        ("category_type__in", ["VARIABLE", "FIXED", "DEBT", "DONATION", "SAVINGS"]),
                        ("type", "EXPENSE"),
                    ),
                    _connector="OR",
                ),
                name="entry_fits_its_type",
            ),
        ),
        migrations.AddConstraint(
            model_name="entry",
            constraint=models.CheckConstraint(
                condition=models.Q(("account", models.F("to_account")), _negated=True), name="transfer_has_two_accounts"
            ),
        ),
    ]
