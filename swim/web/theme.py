"""The look that the portal and the admin share. Settings load this, so it imports nothing."""

BLUES = {
    "50": "#eff8ff", "100": "#dcefff", "200": "#b8dfff", "300": "#7cc4fd", "400": "#3ba6f5",
    "500": "#1189e0", "600": "#066cbe", "700": "#07569a", "800": "#0b4a7f", "900": "#103f69",
    "950": "#0b2846",
}  # fmt: skip

THEME = {
    "SITE_TITLE": "VATSWIM",
    "SITE_HEADER": "VATSWIM",
    "SITE_SYMBOL": "flight",
    "SITE_FAVICONS": [{"rel": "icon", "type": "image/svg+xml", "href": "/static/swim/icon.svg"}],
    "COLORS": {"primary": BLUES},
    "STYLES": ["/static/swim/pages.css"],
    "ENVIRONMENT": "swim.web.navigation.traffic_label",
}
ADMIN_THEME = THEME | {
    "SITE_SUBHEADER": "Operations",
    "SIDEBAR": {"navigation": "swim.web.navigation.sidebar"},
}
PORTAL_THEME = THEME | {
    "SITE_SUBHEADER": "Key portal",
    "SIDEBAR": {"navigation": "swim.web.navigation.portal_sidebar"},
}
