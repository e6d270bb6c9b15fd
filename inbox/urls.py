from django.urls import path

from inbox.api import chats, messages, thumbs

urlpatterns = [
    path("admin/check", chats.CheckView.as_view()),
    path("admin/chats", chats.ChatListView.as_view()),
    path("admin/chats/stats", chats.StatsView.as_view()),
    path("admin/chats/<path:session_id>", chats.ChatView.as_view()),
    path("admin/messages", messages.MessageListView.as_view()),
    path("admin/messages/<int:id>", messages.MessageView.as_view()),
    path("admin/errors", messages.ErrorListView.as_view()),
    path("admin/users", messages.UserListView.as_view()),
    path("admin/users/<int:id>/chat", messages.UserChatView.as_view()),
    path("admin/users/<int:id>/profile", messages.UserProfileView.as_view()),
    path("admin/usage", messages.UsageView.as_view()),
    path("chat/messages/<int:id>/rating", thumbs.ThumbView.as_view()),
]
