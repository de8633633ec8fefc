apiVersion: 1
providers:
  - name: danf
    type: file
    options:
      path: /etc/grafana/dashboards
