"""The HTTP API and the web page.

`routes.ROUTES` lists all that is served, and `app` takes every request along the same path. The
server's own process answers what needs no computing, and never loads the generators. Any other
request goes to a worker process, which checks it and estimates its time before doing the work.
"""
