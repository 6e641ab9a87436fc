package example;

import android.app.Notification;
import android.app.NotificationChannel;
import android.app.NotificationManager;
import android.app.Service;
import android.content.Intent;
import android.hardware.Sensor;
import android.hardware.SensorEvent;
import android.hardware.SensorEventListener;
import android.hardware.SensorManager;
import android.os.Handler;
import android.os.HandlerThread;
import android.os.IBinder;
import android.os.PowerManager;
import android.util.Log;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import moa.classifiers.ossl.ActivityRecognizer;

/**
 * Follows the phone's owner, also with the screen off, and shows their activity in a notification.
 *
 * <p>Start it from a visible activity, with {@code startForegroundService(new Intent(this,
 * RecognitionService.class))}. An app in the background gets no readings unless it has such a
 * service.
 */
public final class RecognitionService extends Service implements SensorEventListener {
  private static final String NAME = "recognition";
  private static final int NOTIFICATION = 1;

  /** 50 Hz. SENSOR_DELAY_NORMAL gives 5 Hz, which is too slow. */
  private static final int PERIOD_MICROS = 20_000;

  private static final double SECONDS_BETWEEN_SAVES = 300;

  private final HandlerThread thread = new HandlerThread(NAME);
  private Handler handler;
  private PowerManager.WakeLock wakeLock;

  // Only that thread uses these.
  private ActivityRecognizer recognizer;
  private String shown;
  private double savedAt;

  /** Android calls this. */
  public RecognitionService() {}

  @Override
  public void onCreate() {
    getSystemService(NotificationManager.class)
        .createNotificationChannel(
            new NotificationChannel(NAME, "Activity", NotificationManager.IMPORTANCE_LOW));
    // These sensors do not wake the processor, so their readings are lost while it sleeps.
    wakeLock =
        getSystemService(PowerManager.class)
            .newWakeLock(PowerManager.PARTIAL_WAKE_LOCK, "example:" + NAME);
    wakeLock.acquire();
    thread.start();
    handler = new Handler(thread.getLooper());
    handler.post(this::listen);
  }

  @Override
  public int onStartCommand(Intent intent, int flags, int startId) {
    startForeground(NOTIFICATION, notification("Listening"));
    return START_STICKY;
  }

  private void listen() {
    recognizer = ActivityRecognizer.builtIn();
    try {
      if (Files.exists(modelFile())) {
        recognizer = ActivityRecognizer.load(modelFile());
      }
    } catch (IOException | IllegalArgumentException error) {
      Log.e(NAME, "The saved model cannot be used, so the built-in one takes over.", error);
    }
    // Use these two types only. The uncalibrated ones carry a bias, and the linear one no gravity.
    SensorManager sensors = getSystemService(SensorManager.class);
    Sensor accelerometer = sensors.getDefaultSensor(Sensor.TYPE_ACCELEROMETER);
    Sensor gyroscope = sensors.getDefaultSensor(Sensor.TYPE_GYROSCOPE);
    recognizer.setHasGyroscope(
        gyroscope != null && sensors.registerListener(this, gyroscope, PERIOD_MICROS, handler));
    if (!sensors.registerListener(this, accelerometer, PERIOD_MICROS, handler)) {
      Log.e(NAME, "The accelerometer cannot be read.");
      stopSelf();
    }
  }

  @Override
  public void onSensorChanged(SensorEvent event) {
    float[] v = event.values;
    try {
      if (event.sensor.getType() == Sensor.TYPE_ACCELEROMETER) {
        show(recognizer.pushAcceleration(event.timestamp, v[0], v[1], v[2]));
      } else if (event.sensor.getType() == Sensor.TYPE_GYROSCOPE) {
        show(recognizer.pushGyroscope(event.timestamp, v[0], v[1], v[2]));
      }
    } catch (IllegalArgumentException error) {
      // The readings come too slowly, or the sensors' clock has jumped back. Begin afresh.
      Log.w(NAME, error);
      show(recognizer.finish());
    }
  }

  private void show(List<ActivityRecognizer.Result> results) {
    for (ActivityRecognizer.Result result : results) {
      if (!result.activity().equals(shown)) {
        shown = result.activity();
        getSystemService(NotificationManager.class).notify(NOTIFICATION, notification(shown));
      }
      // Android may end the process without calling onDestroy.
      if (result.end() > savedAt + SECONDS_BETWEEN_SAVES) {
        savedAt = result.end();
        save();
      }
    }
  }

  @Override
  public void onDestroy() {
    handler.post(
        () -> {
          getSystemService(SensorManager.class).unregisterListener(this);
          recognizer.finish();
          save();
          getSystemService(NotificationManager.class).cancel(NOTIFICATION);
          wakeLock.release();
        });
    thread.quitSafely();
  }

  private void save() {
    try {
      recognizer.save(modelFile());
    } catch (IOException error) {
      Log.e(NAME, "The model was not saved.", error);
    }
  }

  private Path modelFile() {
    return getFilesDir().toPath().resolve("mine.model");
  }

  private Notification notification(String text) {
    return new Notification.Builder(this, NAME)
        .setSmallIcon(android.R.drawable.ic_menu_compass)
        .setContentTitle(text)
        .build();
  }

  @Override
  public void onAccuracyChanged(Sensor sensor, int accuracy) {}

  @Override
  public IBinder onBind(Intent intent) {
    return null;
  }
}
