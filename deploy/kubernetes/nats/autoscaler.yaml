apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: hubline
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: hubline}
  minReplicas: 3
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 75}
  # A new pod uses all its cores while it builds labels, which must not call for yet more pods.
  behavior:
    scaleUp:
      stabilizationWindowSeconds: 300
      policies:
        - {type: Pods, value: 2, periodSeconds: 300}
    scaleDown:
      stabilizationWindowSeconds: 900
