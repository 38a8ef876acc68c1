from lxml import html


def words(response, xpath="//main"):
    """What a person reads in that part of the page."""
    assert response.status_code == 200
    parts = html.fromstring(response.text).xpath(xpath)
    return " ".join(word for part in parts for text in part.itertext() for word in text.split())
