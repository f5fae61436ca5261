"""The dashboard: its routes, and the views that fetch results and hand them to components."""

from dash import Dash

from components.dash_adapter import refuse_callbacks
from components.shared.frame import INDEX, frame
from epipolicy import service
from epipolicy.page import views
from epipolicy.page.features import Features
from epipolicy.page.routes import add_routes
from epipolicy.page.warming import solve_opening_stops


def create_app(features: Features | None = None) -> Dash:
    """Build the dashboard from these features, or from every module in `views`."""
    features = features or views.discover()
    refuse_callbacks()
    app = Dash(__name__, title="Epipolicy", index_string=INDEX, **service.dash_options())
    app.layout = frame(features.tabs())
    service.install(app)
    add_routes(app, features)
    app.server.extensions["warm_up"] = lambda: solve_opening_stops(features)
    return app
