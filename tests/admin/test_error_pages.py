from django.views.defaults import server_error


def test_the_page_for_a_failure_needs_no_database(rf):
    response = server_error(rf.get("/"))
    assert (response.status_code, "The hub failed" in response.text) == (500, True)


def test_an_unknown_host_name_is_told_the_setting(client):
    response = client.get("/portal/", headers={"Host": "swim.example.org"})
    assert (response.status_code, "SWIM_PUBLIC_HOST" in response.text) == (400, True)
