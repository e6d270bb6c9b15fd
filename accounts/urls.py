from django.urls import path

from accounts.api import api_tokens, google, passwords, second_factor, sessions, sign_ins

urlpatterns = [
    path("auth/signup", sign_ins.SignUpView.as_view()),
    path("auth/signin", sign_ins.SignInView.as_view()),
    path("auth/refresh", sign_ins.RefreshView.as_view()),
    path("auth/logout", sign_ins.LogoutView.as_view()),
    path("auth/me", sign_ins.MeView.as_view()),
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
    path("api/tokens", api_tokens.TokensView.as_view()),
    path("api/tokens/<int:id>", api_tokens.TokenView.as_view()),
]
