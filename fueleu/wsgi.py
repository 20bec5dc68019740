import os

from django.core.wsgi import get_wsgi_application

from fueleu.web.chunked_bodies import joining_chunks

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fueleu.settings")
application = joining_chunks(get_wsgi_application())
