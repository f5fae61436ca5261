ARG BASE=python:3.11-slim

FROM ${BASE} AS build
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
RUN python3 -m venv /opt/epipolicy
WORKDIR /source
# Dependencies come first, so that a change to the source reuses their layer.
COPY requirements.txt .
RUN /opt/epipolicy/bin/pip install --only-binary=:all: -r requirements.txt
COPY . .
RUN /opt/epipolicy/bin/pip install --no-deps . && /opt/epipolicy/bin/pip check
# Installers, the libraries' own tests, source maps and notebook widgets are never used.
RUN /opt/epipolicy/bin/pip uninstall --yes pip && cd /opt/epipolicy/lib/python*/site-packages \
    && find numpy scipy -type d -name tests -prune -exec rm -r {} + \
    && find dash -name '*.js.map' -delete \
    && rm -rf plotly/labextension plotly/package_data/widgetbundle.js /opt/epipolicy/share

FROM ${BASE}
RUN useradd --uid 10001 --no-create-home --shell /usr/sbin/nologin epipolicy \
    && install --directory --owner=epipolicy /var/cache/epipolicy
COPY --from=build /opt/epipolicy /opt/epipolicy
WORKDIR /opt/epipolicy
COPY gunicorn.conf.py .
# Without MALLOC_ARENA_MAX, glibc keeps a separate heap for nearly every thread.
ENV PATH=/opt/epipolicy/bin:$PATH \
    MALLOC_ARENA_MAX=2 \
    EPIPOLICY_HOST=0.0.0.0 \
    EPIPOLICY_CACHE_DIR=/var/cache/epipolicy \
    PORT=8050
# A volume stays writable under `docker run --read-only`.
VOLUME /var/cache/epipolicy
USER 10001
EXPOSE 8050
HEALTHCHECK --interval=15s --timeout=5s --start-period=20s CMD ["python", "-c", \
    "import http.client as h, os, sys; c = h.HTTPConnection('127.0.0.1', int(os.environ['PORT'])); c.request('GET', '/healthz'); sys.exit(c.getresponse().status != 200)"]
CMD ["python", "gunicorn.conf.py"]
