from django.urls import path

from bot.web.tools import views

urlpatterns = [
    path("api/tools", views.ToolListView.as_view()),
    path("api/tools/<str:name>", views.ToolCallView.as_view()),
    path("api/confirmations/<uuid:confirmation_id>", views.ConfirmationView.as_view()),
]
