# Balances connections, not calls.
apiVersion: v1
kind: Service
metadata:
  name: hubline
spec:
  selector: {app.kubernetes.io/name: hubline}
  ports:
    - {name: grpc, port: 50051, targetPort: grpc, appProtocol: kubernetes.io/h2c}
    - {name: http, port: 8080, targetPort: http}
---
# Names each ready pod, for a client or proxy that balances calls.
apiVersion: v1
kind: Service
metadata:
  name: hubline-pods
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: hubline}
  ports:
    - {name: grpc, port: 50051, targetPort: grpc, appProtocol: kubernetes.io/h2c}
