# 3 to 10 servers, with a JetStream cluster of three nodes through which the servers share updates.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - ../base
  - autoscaler.yaml
  - disruption_budget.yaml
  - nats.yaml
  - network_policy.yaml

configMapGenerator:
  - name: nats
    files: [nats.conf]

patches:
  - path: replicas.yaml
  - patch: |
      $patch: delete
      apiVersion: v1
      kind: PersistentVolumeClaim
      metadata:
        name: hubline
