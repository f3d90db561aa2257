FROM python:3.12-slim AS build
ENV PIP_NO_CACHE_DIR=1
# vqf has no wheel for Linux on ARM, so there pip compiles its C++.
RUN apt-get update && apt-get install --yes --no-install-recommends g++
RUN python -m venv /opt/gaitweb
COPY requirements.txt /source/
RUN /opt/gaitweb/bin/pip install --requirement /source/requirements.txt
COPY . /source
RUN /opt/gaitweb/bin/pip install --no-deps /source

FROM python:3.12-slim
ENV PATH=/opt/gaitweb/bin:$PATH PYTHONUNBUFFERED=1 GAITWEB_DATA_DIR=/data
RUN useradd --system --uid 10001 gaitweb && install -d -o gaitweb -m 700 /data
COPY --from=build /opt/gaitweb /opt/gaitweb
USER gaitweb
WORKDIR /data
EXPOSE 8000
CMD ["gaitweb", "serve", "--host", "0.0.0.0", "--port", "8000"]
