<?xml version="1.0" encoding="utf-8"?>
<!-- Merge these entries into your app's manifest. It needs minSdk 26. -->
<manifest xmlns:android="http://schemas.android.com/apk/res/android">
  <uses-feature android:name="android.hardware.sensor.accelerometer" android:required="true" />
  <uses-feature android:name="android.hardware.sensor.gyroscope" android:required="false" />

  <uses-permission android:name="android.permission.WAKE_LOCK" />
  <uses-permission android:name="android.permission.FOREGROUND_SERVICE" />
  <!-- From Android 14, a health service needs its own permission and one for the sensors. -->
  <uses-permission android:name="android.permission.FOREGROUND_SERVICE_HEALTH" />
  <uses-permission android:name="android.permission.HIGH_SAMPLING_RATE_SENSORS" />
  <!-- From Android 13, ask for this at run time. Without it the service runs, but is not shown. -->
  <uses-permission android:name="android.permission.POST_NOTIFICATIONS" />

  <application>
    <service
        android:name="example.RecognitionService"
        android:exported="false"
        android:foregroundServiceType="health" />
  </application>
</manifest>
