from django.urls import path

from bot.web.chat import chats, files, history, stream, turns

urlpatterns = [
    path("chat", turns.ChatView.as_view()),
    path("chat/stream", stream.StreamView.as_view()),
    path("chat/upload", files.UploadView.as_view()),
    path("chat/files/<uuid:id>", files.AttachmentView.as_view()),
    path("chat/history", history.HistoryView.as_view()),
    path("chat/messages/<int:id>", history.MessageView.as_view()),
    path("api/chats", chats.ChatsView.as_view()),
    path("api/chats/<slug:id>", chats.OneChatView.as_view()),
]
