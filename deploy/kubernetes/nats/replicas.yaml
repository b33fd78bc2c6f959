apiVersion: apps/v1
kind: Deployment
metadata:
  name: hubline
spec:
  # The autoscaler sets the number.
  replicas: null
  # On a new schedule, new pods are not ready until they outnumber the old ones. So a whole new set
  # starts at once, and one old pod goes without waiting for it.
  strategy:
    type: RollingUpdate
    rollingUpdate: {maxSurge: 100%, maxUnavailable: 1}
  template:
    spec:
      # The stream has the updates, so a pod keeps only copies of its feeds.
      volumes:
        - name: state
          persistentVolumeClaim: null
          emptyDir: {}
      containers:
        - name: hubline
          env:
            - name: HUBLINE_DELAY_LOG
              value: nats://nats-0.nats,nats://nats-1.nats,nats://nats-2.nats
            - name: HUBLINE_DELAY_LOG_COPIES
              value: "3"
