def test_the_admin_needs_a_sign_in(client, db):
    assert client.get("/admin/").url == "/admin/login/?next=/admin/"
    assert "VATSWIM" in client.get("/admin/login/").text


def test_an_operator_sees_the_dashboard(admin_client):
    assert "Dashboard" in admin_client.get("/admin/").text
