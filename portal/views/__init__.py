"""The pages. A view parses, calls a service and renders."""
