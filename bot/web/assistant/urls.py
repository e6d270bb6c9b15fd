from django.urls import include, path
from rest_framework.routers import SimpleRouter

from bot.web.assistant import feed, pictures, profile, records, schedules, searches, whatsapp

router = SimpleRouter(trailing_slash=False)
router.register("memories", records.Memories, basename="memories")
router.register("contacts", records.Contacts, basename="contacts")
router.register("events", records.Events, basename="events")
router.register("collections", records.Collections, basename="collections")
router.register("collection-rows", records.CollectionRows, basename="collection-rows")
router.register("cronjobs", schedules.CronJobs, basename="cronjobs")

urlpatterns = [
    path("api/", include(router.urls)),
    path("api/assistant/profile", profile.AssistantProfileView.as_view()),
    path("api/assistant/vouch", profile.VouchView.as_view()),
    path("api/users/me/calendar-feed", feed.FeedAddressView.as_view()),
    path("calendar/<str:token>.ics", feed.feed),
    path("api/pulse", schedules.PulseView.as_view()),
    path("api/searches", searches.SearchesView.as_view()),
    path("api/searches/<int:id>", searches.SearchView.as_view()),
    path("api/images", pictures.ImagesView.as_view()),
    path("api/images/<uuid:id>", pictures.ImageView.as_view()),
    path("auth/whatsapp", whatsapp.PairingView.as_view()),
    path("api/whatsapp", whatsapp.StateView.as_view()),
    path("api/whatsapp/permissions", whatsapp.PermissionsView.as_view()),
    path("api/whatsapp/permissions/<int:contact_id>", whatsapp.PermissionView.as_view()),
    path("api/whatsapp/sends", whatsapp.SendsView.as_view()),
]
