from django.urls import path

from accounts.api import google, passwords, second_factor, sessions, token_views, views

urlpatterns = [
    path("auth/signup", views.SignUpView.as_view()),
    path("auth/signin", views.SignInView.as_view()),
    path("auth/refresh", views.RefreshView.as_view()),
    path("auth/logout", views.LogoutView.as_view()),
    path("auth/me", views.MeView.as_view()),
    path("auth/sessions", sessions.SessionsView.as_view()),
    path("auth/sessions/<int:id>", sessions.SessionView.as_view()),
    path("auth/password", passwords.ChangeView.as_view()),
    path("auth/password/reset", passwords.ResetView.as_view()),
    path("auth/second-factor", second_factor.SecondFactorView.as_view()),
    path("auth/second-factor/enable", second_factor.EnableView.as_view()),
    path("auth/second-factor/disable", second_factor.DisableView.as_view()),
    path("auth/second-factor/recovery-codes", second_factor.RecoveryCodesView.as_view()),
    path("auth/provider", google.ProviderView.as_view()),
    path("auth/provider/code", google.CodeView.as_view()),
    path("auth/provider/google", google.ConnectionView.as_view()),
    path("auth/callback", google.CallbackView.as_view()),
    path("api/tokens", token_views.TokensView.as_view()),
    path("api/tokens/<int:id>", token_views.TokenView.as_view()),
]
