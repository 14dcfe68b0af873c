"""One module a message family. Messages are read by field name, so rclpy's and rosbags' do."""
