from django.urls import path

from accounts.api import token_views, views

urlpatterns = [
    path("auth/signup", views.SignUpView.as_view()),
    path("auth/signin", views.SignInView.as_view()),
    path("auth/refresh", views.RefreshView.as_view()),
    path("auth/logout", views.LogoutView.as_view()),
    path("auth/me", views.MeView.as_view()),
    path("api/tokens", token_views.TokensView.as_view()),
    path("api/tokens/<int:id>", token_views.TokenView.as_view()),
]
