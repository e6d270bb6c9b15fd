from django.urls import path

from accounts.api import views

urlpatterns = [
    path("auth/signup", views.SignUpView.as_view()),
    path("auth/signin", views.SignInView.as_view()),
    path("auth/refresh", views.RefreshView.as_view()),
    path("auth/logout", views.LogoutView.as_view()),
    path("auth/me", views.MeView.as_view()),
]
