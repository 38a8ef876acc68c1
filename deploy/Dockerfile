FROM python:3.11-slim AS build
WORKDIR /source
RUN python -m venv /opt/vatswim
COPY requirements.txt .
RUN /opt/vatswim/bin/pip install --no-cache-dir -r requirements.txt
COPY . .
RUN /opt/vatswim/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim
RUN useradd --uid 10001 --home-dir /data swim && install -d -o swim -g swim -m 700 /data
COPY --from=build /opt/vatswim /opt/vatswim
ENV PATH=/opt/vatswim/bin:$PATH PYTHONUNBUFFERED=1 SWIM_DATA_DIR=/data
USER swim
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["vatswim", "serve", "--host", "0.0.0.0"]
