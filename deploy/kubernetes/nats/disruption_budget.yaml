apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: hubline
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: hubline}
