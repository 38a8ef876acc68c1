from apikeys.portal.site import HubSite


class OperatorSite(HubSite):
    index_title = "Dashboard"
