from django.urls import path

from bot.web.account import connect, links, profile, signed_out

urlpatterns = [
    path("signin", signed_out.sign_in, name="sign-in"),
    path("signin/code", signed_out.code),
    path("forgot", signed_out.forgot, name="forgot"),
    path("reset", signed_out.reset),
    path("signup", signed_out.sign_up, name="sign-up"),
    path("api/users/me", profile.ProfileView.as_view()),
    path("auth/password/forgot", profile.ForgottenPasswordView.as_view()),
    path("auth/create-link-token", links.CreateLinkTokenView.as_view()),
    path("auth/link-status", links.LinkStatusView.as_view()),
    path("auth/link-channel", links.LinkChannelView.as_view()),
    path("auth/unlink-channel", links.UnlinkChannelView.as_view()),
    path("auth/link-code-status/<str:code>", links.LinkCodeStatusView.as_view()),
    path("connect/<str:code>", connect.connect),
    path("connect/<str:code>/api", links.LinkCodeStatusView.as_view()),
]
