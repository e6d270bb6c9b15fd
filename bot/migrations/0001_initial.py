import uuid
from decimal import Decimal

import django.core.serializers.json
import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import accounts.regions


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "__first__"),
        ("finance", "0001_initial"),
        ("inbox", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="BlockedChat",
            fields=[
                (
                    "id",
                    models.CharField(
                        help_text="Its conversation's.", max_length=200, primary_key=True, serialize=False
                    ),
                ),
                ("since", models.DateTimeField(default=django.utils.timezone.now)),
            ],
        ),
        migrations.CreateModel(
            name="Conversation",
            fields=[
                (
                    "id",
                    models.CharField(
                        help_text="The same as its inbox session's.", max_length=200, primary_key=True, serialize=False
                    ),
                ),
                ("lease_token", models.UUIDField(blank=True, null=True)),
                (
                    "busy_until",
                    models.DateTimeField(
                        help_text="With a token, when the lease runs out. With none, the end of a rest after a failure or a rate limit."
                    ),
                ),
                ("question", models.JSONField(blank=True, null=True)),
                ("last_call", models.JSONField(blank=True, help_text="What a follow-up builds on.", null=True)),
                (
                    "manner",
                    models.JSONField(
                        blank=True, default=dict, help_text="How they write here, and how the last reply opened."
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ModelExample",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("text", models.TextField()),
                (
                    "calls",
                    models.JSONField(
                        blank=True, default=list, help_text="Each with `name` and `arguments`. None: do nothing."
                    ),
                ),
                ("locale", models.CharField(blank=True, help_text="If empty, every locale.", max_length=10)),
                ("is_active", models.BooleanField(default=True, verbose_name="in use")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
            ],
        ),
        migrations.CreateModel(
            name="ModelProvider",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=50, unique=True)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("openai", "OpenAI"),
                            ("gemini", "Gemini"),
                            ("compatible", "Another compatible server"),
                        ],
                        max_length=15,
                    ),
                ),
                (
                    "base_url",
                    models.CharField(
                        blank=True,
                        help_text="If empty, the provider's own. Changing it clears the key, which would otherwise be sent there.",
                        max_length=300,
                        verbose_name="base URL",
                    ),
                ),
                ("encrypted_key", models.TextField(blank=True, editable=False)),
            ],
        ),
        migrations.CreateModel(
            name="VocabularyEdition",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("token", models.UUIDField()),
            ],
        ),
        migrations.CreateModel(
            name="VocabularyEntry",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("phrase", models.CharField(max_length=100)),
                (
                    "table",
                    models.CharField(
                        help_text="As in the vocabulary's files: thing, cues, scale and so on.", max_length=20
                    ),
                ),
                ("value", models.CharField(max_length=30)),
                ("locale", models.CharField(blank=True, help_text="If empty, every locale.", max_length=10)),
            ],
            options={
                "verbose_name_plural": "vocabulary entries",
            },
        ),
        migrations.CreateModel(
            name="Confirmation",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("tool", models.CharField(max_length=64)),
                ("arguments", models.JSONField(encoder=django.core.serializers.json.DjangoJSONEncoder)),
                ("thread", models.CharField(blank=True, max_length=200)),
                ("now", models.DateTimeField(help_text="The call's own now, which the run keeps.")),
                ("expires_at", models.DateTimeField()),
                ("used_at", models.DateTimeField(blank=True, null=True)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="confirmations",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="InboundMessage",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("channel", models.CharField(max_length=20)),
                ("delivery_id", models.CharField(max_length=255)),
                ("sender", models.CharField(max_length=150)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("text", "text"),
                            ("edit", "edit"),
                            ("button", "button"),
                            ("file", "file"),
                            ("reaction", "reaction"),
                            ("unsupported", "unsupported"),
                            ("refused", "refused"),
                            ("due", "due"),
                        ],
                        max_length=15,
                    ),
                ),
                ("text", models.TextField(blank=True)),
                ("button", models.CharField(blank=True, max_length=64)),
                ("ref", models.CharField(blank=True, max_length=200)),
                ("details", models.JSONField(blank=True, default=dict)),
                ("sent_at", models.DateTimeField()),
                ("received_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("correlation_id", models.UUIDField(default=uuid.uuid4)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("pending", "Pending"),
                            ("held", "Held for maintenance"),
                            ("done", "Done"),
                            ("parked", "Parked"),
                        ],
                        default="pending",
                        max_length=10,
                    ),
                ),
                ("is_slow", models.BooleanField(default=False, help_text="Its turn needs a model or other slow work.")),
                (
                    "steps",
                    models.JSONField(
                        blank=True,
                        default=list,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                        help_text="What a model has done so far, for a retry.",
                    ),
                ),
                ("failures", models.PositiveSmallIntegerField(default=0)),
                ("error", models.TextField(blank=True)),
                (
                    "answered_at",
                    models.DateTimeField(
                        blank=True, help_text="Its last reply, which may have been a notice.", null=True
                    ),
                ),
                (
                    "conversation",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="inbound",
                        to="bot.conversation",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["status", "conversation", "id"], name="inbound_queue"),
                    models.Index(fields=["conversation", "ref"], name="inbound_by_ref"),
                ],
                "constraints": [
                    models.UniqueConstraint(fields=("channel", "delivery_id"), name="inbound_delivered_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="ParkedMessage",
            fields=[],
            options={
                "proxy": True,
                "indexes": [],
                "constraints": [],
            },
            bases=("bot.inboundmessage",),
        ),
        migrations.CreateModel(
            name="TrialMessage",
            fields=[],
            options={
                "verbose_name_plural": "test the bot",
                "proxy": True,
                "default_permissions": (),
                "indexes": [],
                "constraints": [],
            },
            bases=("bot.inboundmessage",),
        ),
        migrations.CreateModel(
            name="ModelSettings",
            fields=[
                ("id", models.PositiveSmallIntegerField(default=1, editable=False, primary_key=True, serialize=False)),
                (
                    "thinking_level",
                    models.CharField(
                        blank=True,
                        choices=[("minimal", "Minimal"), ("low", "Low"), ("medium", "Medium"), ("high", "High")],
                        help_text="If empty, the model's own default.",
                        max_length=10,
                    ),
                ),
                (
                    "context_tokens",
                    models.PositiveIntegerField(
                        default=4000,
                        help_text="A request and its answer are made to fit in this. More offers more tools at once, and costs more.",
                        validators=[
                            django.core.validators.MinValueValidator(3000),
                            django.core.validators.MaxValueValidator(200000),
                        ],
                    ),
                ),
                (
                    "transcription_model",
                    models.CharField(
                        blank=True,
                        default="gpt-transcribe",
                        help_text="Hears voice notes. If empty, none is sent out.",
                        max_length=100,
                    ),
                ),
                (
                    "reads_pictures",
                    models.BooleanField(default=True, help_text="Let the models see receipts and other pictures."),
                ),
                (
                    "image_model",
                    models.CharField(
                        blank=True,
                        default="gpt-image-2.6-flare",
                        help_text="On OpenAI, with any fallbacks after commas. For another server, write provider/model.",
                        max_length=300,
                    ),
                ),
                (
                    "gemini_image_model",
                    models.CharField(
                        blank=True,
                        default="gemini-3-pro-image",
                        help_text="Tried after those. It draws, and cannot edit.",
                        max_length=300,
                    ),
                ),
                (
                    "daily_cap",
                    models.DecimalField(
                        decimal_places=4,
                        default=Decimal("0.50"),
                        help_text="US dollars, in the user's day.",
                        max_digits=10,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="each user's daily cap",
                    ),
                ),
                (
                    "monthly_cap",
                    models.DecimalField(
                        decimal_places=4,
                        default=Decimal("25"),
                        help_text="US dollars, in a UTC month.",
                        max_digits=10,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="the site's monthly cap",
                    ),
                ),
                (
                    "default_input_price",
                    models.DecimalField(
                        decimal_places=4,
                        default=Decimal("1"),
                        help_text="US dollars a million tokens, for a model with no price.",
                        max_digits=10,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="default input price",
                    ),
                ),
                (
                    "default_output_price",
                    models.DecimalField(
                        decimal_places=4,
                        default=Decimal("4"),
                        max_digits=10,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="default output price",
                    ),
                ),
                (
                    "picture_price",
                    models.DecimalField(
                        decimal_places=4,
                        default=Decimal("0.04"),
                        help_text="US dollars, for an image model that has no price or reports no tokens.",
                        max_digits=10,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="price of a picture",
                    ),
                ),
            ],
            options={
                "verbose_name": "model settings",
                "verbose_name_plural": "model settings",
                "constraints": [models.CheckConstraint(condition=models.Q(("id", 1)), name="model_settings_once")],
            },
        ),
        migrations.CreateModel(
            name="ModelPrice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("model", models.CharField(max_length=100, unique=True)),
                (
                    "input_price",
                    models.DecimalField(
                        decimal_places=4,
                        help_text="US dollars a million tokens.",
                        max_digits=10,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="input price",
                    ),
                ),
                (
                    "output_price",
                    models.DecimalField(
                        decimal_places=4,
                        max_digits=10,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="output price",
                    ),
                ),
                (
                    "settings",
                    models.ForeignKey(
                        default=1,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="prices",
                        to="bot.modelsettings",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ChatModel",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "position",
                    models.PositiveSmallIntegerField(
                        default=1, help_text="The lowest is the primary; the rest fall back."
                    ),
                ),
                ("name", models.CharField(help_text="As the provider spells it.", max_length=100)),
                (
                    "provider",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="chat_models", to="bot.modelprovider"
                    ),
                ),
                (
                    "settings",
                    models.ForeignKey(
                        default=1,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="chat_models",
                        to="bot.modelsettings",
                    ),
                ),
            ],
            options={
                "ordering": ["position", "id"],
            },
        ),
        migrations.CreateModel(
            name="Nudge",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[("budget", "Budget"), ("goal", "Goal"), ("streak", "Streak")], max_length=10
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "message",
                    models.ForeignKey(
                        help_text="The one being answered.",
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="bot.inboundmessage",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="nudges", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="OutboundMessage",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("text", models.TextField()),
                ("buttons", models.JSONField(blank=True, default=list)),
                ("awaiting_input", models.BooleanField(default=False)),
                ("meta", models.JSONField(blank=True, default=dict, help_text="What /chat reports beside the reply.")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("pending", "Pending"),
                            ("sent", "Sent"),
                            ("failed", "Failed"),
                            ("held", "Held until they next write"),
                            ("forwarded", "Sent to another of their chats"),
                        ],
                        default="pending",
                        max_length=10,
                    ),
                ),
                ("attempts", models.PositiveIntegerField(default=0)),
                (
                    "send_after",
                    models.DateTimeField(
                        default=django.utils.timezone.now, help_text="Also moved ahead while a worker is sending."
                    ),
                ),
                ("error", models.TextField(blank=True)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("sent_at", models.DateTimeField(blank=True, null=True)),
                (
                    "ref",
                    models.CharField(blank=True, help_text="The channel's id for it, once it is sent.", max_length=200),
                ),
                (
                    "window_closed_at",
                    models.DateTimeField(blank=True, help_text="When the channel refused it as too late.", null=True),
                ),
                ("template_tried", models.BooleanField(default=False)),
                (
                    "is_private",
                    models.BooleanField(default=False, help_text="It may quote other people. This is its only copy."),
                ),
                (
                    "attachment",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="inbox.attachment",
                    ),
                ),
                (
                    "conversation",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="outbound",
                        to="bot.conversation",
                    ),
                ),
                (
                    "inbound",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="replies",
                        to="bot.inboundmessage",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["status", "conversation", "id"], name="outbound_queue"),
                    models.Index(fields=["ref"], name="outbound_by_ref"),
                    models.Index(
                        condition=models.Q(("is_private", True)), fields=["conversation"], name="outbound_private"
                    ),
                    models.Index(
                        condition=models.Q(("attachment__isnull", False)), fields=["attachment"], name="outbound_file"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="PromptVersion",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("text", models.TextField()),
                ("note", models.CharField(blank=True, help_text="What changed, and why.", max_length=200)),
                ("is_active", models.BooleanField(default=False, verbose_name="in use")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "author",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "system instruction",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("is_active", True)), fields=("is_active",), name="one_prompt_in_use"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Proposal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("vocabulary", "Vocabulary entry"),
                            ("example", "Example for the model"),
                            ("guidance", "Addition to the prompt"),
                            ("prompt", "New prompt"),
                        ],
                        max_length=10,
                    ),
                ),
                ("text", models.TextField(help_text="The phrase, the example's message, or the words for the prompt.")),
                (
                    "meaning",
                    models.CharField(
                        blank=True, help_text="A phrase's table and value, as in thing:food.", max_length=51
                    ),
                ),
                ("calls", models.JSONField(blank=True, default=list, help_text="An example's right reading.")),
                ("locale", models.CharField(blank=True, choices=accounts.regions.locale_choices, max_length=10)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("approved", "In use"),
                            ("rejected", "Rejected"),
                            ("rolled_back", "Rolled back"),
                        ],
                        db_index=True,
                        default="open",
                        max_length=11,
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("decided_at", models.DateTimeField(blank=True, null=True)),
                (
                    "decided_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "example",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="bot.modelexample",
                    ),
                ),
                (
                    "prompt",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="bot.promptversion",
                    ),
                ),
                (
                    "replaced_prompt",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="bot.promptversion",
                    ),
                ),
                (
                    "entry",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="bot.vocabularyentry",
                    ),
                ),
            ],
            options={
                "verbose_name": "proposed change",
            },
        ),
        migrations.CreateModel(
            name="EvaluationCase",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("conversation", models.JSONField(help_text="In the format that `tally evaluate` reads.")),
                ("is_active", models.BooleanField(default=True, verbose_name="replayed")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "reply",
                    models.OneToOneField(
                        blank=True,
                        help_text="The one that was reviewed.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="inbox.chatmessage",
                    ),
                ),
                (
                    "proposal",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="cases",
                        to="bot.proposal",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Replay",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("running", "Running"),
                            ("done", "Done"),
                            ("unmeasured", "Could not be measured"),
                            ("failed", "Failed"),
                        ],
                        db_index=True,
                        default="waiting",
                        max_length=10,
                    ),
                ),
                (
                    "fingerprint",
                    models.CharField(
                        blank=True, help_text="Of the change, the cases and what was in use.", max_length=64
                    ),
                ),
                ("cases", models.PositiveIntegerField(default=0)),
                ("right_before", models.PositiveIntegerField(default=0)),
                ("right_after", models.PositiveIntegerField(default=0)),
                (
                    "cases_for_model",
                    models.PositiveIntegerField(default=0, help_text="How many the language model read."),
                ),
                ("fixed", models.JSONField(blank=True, default=list)),
                ("broken", models.JSONField(blank=True, default=list)),
                (
                    "unfixed",
                    models.JSONField(
                        blank=True, default=list, help_text="The proposal's own cases that are still wrong."
                    ),
                ),
                ("remark", models.TextField(blank=True, help_text="Why it failed, or could not be measured.")),
                (
                    "updated_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, help_text="Also moved ahead while it runs."
                    ),
                ),
                (
                    "proposal",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="replay", to="bot.proposal"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ToolRun",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=64)),
                ("source", models.CharField(max_length=20)),
                ("arguments", models.JSONField(default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder)),
                ("error_code", models.CharField(blank=True, max_length=30)),
                ("error_message", models.TextField(blank=True)),
                ("execution_ms", models.PositiveIntegerField(default=0)),
                ("cached", models.BooleanField(default=False)),
                ("correlation_id", models.UUIDField()),
                ("created_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="tool_runs",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="WebChat",
            fields=[
                (
                    "id",
                    models.CharField(
                        help_text="Its conversation's.", max_length=200, primary_key=True, serialize=False
                    ),
                ),
                ("title", models.CharField(blank=True, max_length=100)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="web_chats",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="GroupChat",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("channel", models.CharField(max_length=20)),
                (
                    "chat",
                    models.CharField(
                        help_text="Its id on the channel, which changes if it becomes a supergroup.", max_length=50
                    ),
                ),
                ("first_chat", models.CharField(help_text="The id that its conversations keep.", max_length=50)),
                (
                    "book",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="finance.book",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("channel", "chat"), name="group_once"),
                    models.UniqueConstraint(fields=("channel", "first_chat"), name="group_once_by_first_id"),
                ],
            },
        ),
    ]
