from django.urls import path

from finance.api import views

urlpatterns = [path("api/users/transactions", views.UserTransactionsView.as_view())]
