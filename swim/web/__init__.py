"""What stands on all the apps: the server, the API's index and the pages that span them."""
