from django.urls import path

from bot.web.money import exports, imports, members, receipts

urlpatterns = [
    path("api/transactions/<int:id>/receipt", receipts.ReceiptView.as_view()),
    path("api/books/<int:id>/members/<int:member_id>", members.MemberView.as_view()),
    path("api/exports/<str:kind>", exports.ExportView.as_view()),
    path("api/imports", imports.ImportsView.as_view()),
    path("api/imports/<int:id>", imports.ImportView.as_view()),
    path("api/imports/<int:id>/confirm", imports.ConfirmImportView.as_view()),
    path("api/imports/<int:id>/subscriptions/<int:position>", imports.SubscribeView.as_view()),
]
