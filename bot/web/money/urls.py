from django.urls import path, re_path

from bot.web.money import exports, imports, members, receipts

urlpatterns = [
    path("api/transactions/<int:id>/receipt", receipts.ReceiptView.as_view()),
    re_path(r"^api/books/(?P<id>[0-9]{1,18})/members/(?P<member_id>[0-9]{1,18})$", members.MemberView.as_view()),
    path("api/exports/<str:kind>", exports.ExportView.as_view()),
    path("api/imports", imports.ImportsView.as_view()),
    path("api/imports/<int:id>", imports.ImportView.as_view()),
    path("api/imports/<int:id>/confirm", imports.ConfirmImportView.as_view()),
    path("api/imports/<int:id>/subscriptions/<int:position>", imports.SubscribeView.as_view()),
]
