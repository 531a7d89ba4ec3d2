"""Downloading a region and period from the providers, into the workspace.

`step` turns each source with `fetch` into a `plan.Selection`. The provider's module (`cds`, `open_meteo`,
`wind_toolkit`, `hycom` or `archives`) cuts that into requests, and later carries each out through `transfer.Client`.
`transfer` is imported only where it is used, so that a run with nothing to download does not load an HTTP library.

A request's files are named by a digest of its query. Changing how a query is written, even 35 for 35.0, makes every
user download those files again.
"""
