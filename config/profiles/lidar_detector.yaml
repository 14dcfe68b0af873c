# A lidar detector that sends vision_msgs/Detection3DArray, such as NVIDIA's PointPillars node.
# The lidar's frame must be on /tf_static or in sensor_mounts.
# For Autoware's CenterPoint, empty detections_topic and set detected_objects_topic.
/**/bridge_node:
  ros__parameters:
    detections_topic: /bbox
    detection_classes: ""     # if the ids are numbers, their names in order: "car,pedestrian,cyclist"
    min_detection_score: 0.3
    detection_noise: 0.15     # m
