from django.db import models


class Controller(models.Model):
    """A controller or an ATIS that is online. Only `flights.atc.roster` writes these."""

    callsign = models.TextField(primary_key=True)
    cid = models.IntegerField("CID", null=True)
    frequency = models.FloatField(null=True)
    rating = models.IntegerField(null=True)
    logon_time = models.DateTimeField(null=True)
    last_updated = models.DateTimeField()

    facility_type = models.TextField("type")
    facility_id = models.TextField("facility", null=True)
    facility_name = models.TextField(null=True)
    lat = models.FloatField("latitude", null=True)
    lon = models.FloatField("longitude", null=True)
    artccs = models.JSONField("ARTCCs", default=list)

    atis_code = models.TextField("ATIS code", null=True)
    atis_text = models.TextField("ATIS text", null=True)
    runways = models.JSONField(default=dict, help_text="As its ATIS gives them.")

    digest = models.TextField(help_text="Of all but last_updated, so a cycle need read no more.")
    is_missed = models.BooleanField(default=False, help_text="The last snapshot left it out.")

    class Meta:
        ordering = ["callsign"]
        default_permissions = ["view"]

    def __str__(self) -> str:
        return self.callsign
